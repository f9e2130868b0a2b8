// The stages from paths to a checked graph. None throws for bad input: each notes its problems and goes on.
import type { Location } from '../../errors/container-error.js';
import { isPlain, namesOf } from '../../params/fields.js';
import { assemble, type Assembled, type Content, type FromCode } from '../entries/assemble.js';
import type { Importer } from '../modules/import-module.js';
import { ImportRule } from '../modules/import-rule.js';
import { Modules, type Origin } from '../modules/modules.js';
import { waitingFor } from '../params/waitable.js';
import type { Element } from '../parsing/element.js';
import { Problems } from '../parsing/problems.js';
import { Variables, type Environment } from '../variables/variables.js';
import { Files } from './files.js';
import { gather } from './gather.js';

export type { Origin };

export type Paths = string | URL | readonly (string | URL)[];

export interface GraphOptions extends FromCode {
  readonly env?: Environment | undefined;
  readonly allow?: readonly (string | URL)[] | undefined;
  readonly import?: Importer | undefined;
  /** Whether unset variables are passed over. The graph can then be inspected, but not opened. */
  readonly allowUnset?: boolean | undefined;
  /** Keys that code will give later. With any, the graph can be inspected, but not opened. */
  readonly external?: readonly string[] | undefined;
}

export interface LoadedGraph extends Assembled {
  readonly content: Content;
  readonly variables: Variables;
  /** Each file as it is written, before any is laid over another. */
  readonly layers: readonly Element[];
  /** The line as it is written, with its variables unexpanded. */
  lineAt(location: Location): string | undefined;
  /** Where a class, function, schema, plugin or registry that a file names was imported from. */
  originOf(exported: unknown): Origin | undefined;
  /** The export that an element names, unless that has turned out to be a key. */
  originAt(element: Element): Origin | undefined;
  /** Every export that the files name. */
  readonly origins: readonly Origin[];
  /** The plugins that the files name. */
  readonly plugins: readonly Origin[];
  /** The paths that are modules with a registry as their default export. */
  readonly registries: readonly Origin[];
}

export async function loadGraph(paths: Paths, options: GraphOptions = {}): Promise<LoadedGraph> {
  const problems = new Problems();
  const variables = new Variables(options.env ?? process.env, problems, options.allowUnset);
  const rule = new ImportRule(options.allow);
  const modules = new Modules(rule, variables.redact, problems, options.import);
  const given = [options.registry ?? []].flat();
  for (const key of given.filter(isPlain).flatMap(namesOf)) modules.keys.add(key);

  const files = new Files(rule, variables, problems);
  for (const path of [paths].flat()) files.add(path);
  for (const key of options.external ?? []) {
    modules.keys.add(key);
    files.unread.add(key);
  }

  const { content, origins } = await gather(files, modules, problems);
  return {
    ...(await waitingFor(assemble(content, options, variables))),
    content,
    variables,
    layers: files.layers.flatMap((layer) => ('path' in layer ? [] : layer)),
    lineAt: ({ file, line }) => files.texts.get(file)?.line(line),
    originOf: (exported) => modules.origins.get(exported),
    originAt: (element) => modules.originAt(element),
    origins: modules.requested,
    plugins: [...new Set(content.plugins.map((element) => modules.origins.get(modules.get(element))!))],
    registries: origins,
  };
}
