// The stages from paths to a checked graph. None throws for bad input: each notes its problems and goes on.
import { linkGraph } from '../../assembly/build.js';
import { listingsOf } from '../../assembly/listing.js';
import type { ContainerError, Location } from '../../errors/container-error.js';
import type { Graph } from '../../graph/graph.js';
import { isPlain, namesOf } from '../../params/fields.js';
import { Definitions } from '../entries/definitions.js';
import { locateIssue } from '../entries/locate-issue.js';
import { settleParams } from '../entries/settle-params.js';
import { ImportRule } from '../modules/import-rule.js';
import { Modules, type Origin } from '../modules/modules.js';
import { placeOf } from '../parsing/element.js';
import { Problems } from '../parsing/problems.js';
import { Variables, type Environment } from '../variables/variables.js';
import { checkLoaded } from './check-loaded.js';
import { Files } from './files.js';
import { gather } from './gather.js';

export type { Origin };

export type Paths = string | URL | readonly (string | URL)[];

export interface GraphOptions {
  /** A registry, or a list of them. */
  readonly registry?: object | undefined;
  readonly plugins?: readonly unknown[] | undefined;
  /** Where it is given, it wins over the files' own. */
  readonly strict?: boolean | undefined;
  readonly env?: Environment | undefined;
  readonly allow?: readonly (string | URL)[] | undefined;
}

export interface LoadedGraph {
  /** Checked, and as complete as it can be. An entry that could not be loaded is a `missing` node. */
  readonly graph: Graph;
  /** The files' problems and the graph's. Only with none may the graph go to `openContainer`. */
  readonly problems: ContainerError[];
  /** The line as it is written, with its variables unexpanded. */
  sourceLine(location: Location): string | undefined;
  /** Where a class, function, schema, plugin or registry that a file names was imported from. */
  originOf(exported: unknown): Origin | undefined;
  /** The plugins that the files name. */
  readonly plugins: readonly Origin[];
  /** The paths that are modules with a registry as their default export. */
  readonly registries: readonly Origin[];
}

export async function loadGraph(paths: Paths, options: GraphOptions = {}): Promise<LoadedGraph> {
  const problems = new Problems();
  const variables = new Variables(options.env ?? process.env, problems);
  const rule = new ImportRule(options.allow);
  const modules = new Modules(rule, variables.redact, problems);
  const given = [options.registry ?? []].flat();
  for (const key of given.filter(isPlain).flatMap(namesOf)) modules.keys.add(key);

  const files = new Files(rule, variables, problems);
  for (const path of [paths].flat()) files.add(path);

  const { entries, plugins, registries, origins, strict } = await gather(files, modules, problems);
  const definitions = new Definitions(modules, variables, problems, files.complete);
  const registry = Object.fromEntries(
    Array.from(entries, ([key, element]) => [key, definitions.entry(key, element)]),
  );
  const named = plugins.flatMap((element) => {
    const plugin = modules.plugin(element);
    return plugin ? { ...plugin, locate: () => placeOf(element) } : [];
  });
  const sources = {
    registries: listingsOf([...given, ...registries, registry]),
    plugins: [...(options.plugins ?? []), ...named],
    overrides: [],
    strict: options.strict ?? strict,
    redact: variables.redact,
    locateIssue,
  };
  // What params mean depends on the schemas that they reach, which only a linked graph can tell.
  const { fileParams } = definitions;
  const refused = fileParams.length ? await settleParams(linkGraph(sources), fileParams, problems) : [];
  const graph = linkGraph(sources);

  return {
    graph,
    problems: checkLoaded(graph, definitions, files, refused),
    sourceLine: ({ file, line }) => files.sources.get(file)?.line(line),
    originOf: (exported) => modules.origins.get(exported),
    plugins: [...new Set(plugins.flatMap((element) => modules.origins.get(modules.get(element)) ?? []))],
    registries: origins,
  };
}
