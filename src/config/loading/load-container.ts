// The public `loadContainer`: checks its arguments, loads the graph, and opens a container on it.
import { checkOptions } from '../../assembly/options.js';
import type { Container, ContainerOptions } from '../../container/api.js';
import { openContainer } from '../../container/container.js';
import type { Untyped } from '../../definitions/types/basics.js';
import { didYouMean } from '../../errors/suggest.js';
import { printable, quote, quoteAll, report } from '../../errors/wording.js';
import { isObject, isPlain } from '../../params/fields.js';
import { pathFrom } from '../modules/specifier.js';
import { toProblem } from '../parsing/problems.js';
import { loadGraph } from './load-graph.js';

/**
 * The second argument of `loadContainer`.
 *
 * @example
 * await loadContainer('services.yaml', { registry: { clock: value(Date) }, env: { PORT: '8080' } });
 */
export interface LoadOptions extends ContainerOptions {
  /** Entries from code, for the files to refer to: a registry, or a list of them. */
  readonly registry?: object | undefined;
  /** The variables for `${NAME}`. By default, `process.env`. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined;
  /**
   * The packages and folders that files may import from, in place of their project and its dependencies.
   * A folder is absolute or starts with `.`. With `[]`, a file can import nothing.
   */
  readonly allow?: readonly (string | URL)[] | undefined;
}

const OPTIONS = ['registry', 'plugins', 'env', 'allow', 'strict', 'compile', 'onBuild'];

/**
 * Reads registration files, each over the ones before it, and returns their container. Every problem is
 * reported at once, as one `INVALID_CONFIG`, before any constructor runs.
 *
 * @example
 * const container = await loadContainer<Services>(['services.yaml', 'production.yaml']);
 * container.resolve('db');
 */
export async function loadContainer<Services = Untyped>(
  paths: string | URL | readonly (string | URL)[],
  options: LoadOptions = {},
): Promise<Container<Services>> {
  const mistakes = checkCall(paths, options);
  if (mistakes.length) {
    const problems = mistakes.map((text) =>
      toProblem({ code: 'INVALID_CONFIG', text: `loadContainer ${text}` }),
    );
    throw report('INVALID_CONFIG', 'the call', problems);
  }
  const { graph, problems } = await loadGraph(paths, options);
  if (problems.length)
    throw report('INVALID_CONFIG', printable([paths].flat().map(pathFrom).join(', ')), problems);
  const { compile, onBuild } = options;
  return openContainer(graph, { compile, onBuild } as object) as unknown as Container<Services>;
}

/** What is wrong with the arguments, for callers that no compiler has checked. */
function checkCall(paths: unknown, options: unknown): string[] {
  const mistakes: string[] = [];
  const list: unknown[] = [paths].flat();
  if (!list.length || !list.every(pathFrom)) mistakes.push('takes a path or a file: URL, or a list of them.');
  if (!isPlain(options)) return [...mistakes, `has ${quote(options)} for its options.`];

  const { env, allow, plugins, strict, compile, onBuild } = options;
  for (const name of Object.keys(options).filter((given) => !OPTIONS.includes(given))) {
    const hint = didYouMean(name, OPTIONS) || ` It takes ${quoteAll(OPTIONS)}.`;
    mistakes.push(`has an unknown option, ${quote(name)}.${hint}`);
  }
  if (env !== undefined && !isObject(env)) mistakes.push('needs an object of variables for "env".');
  if (allow !== undefined && !(Array.isArray(allow) && allow.every(pathFrom))) {
    mistakes.push('needs a list of packages and folders for "allow".');
  }
  checkOptions('container', { plugins, strict, compile, onBuild }, mistakes, (list, text) => list.push(text));
  return mistakes;
}
