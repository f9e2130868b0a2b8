// The public `loadContainer`: checks its arguments, loads the graph, and opens a container on it.
import type { Container, ContainerOptions } from '../../container/api.js';
import type { Untyped } from '../../definitions/types/basics.js';
import { isObject, isPlain } from '../../params/fields.js';
import { mistakesInOptions, open, refuseCall } from '../entries/open.js';
import { pathFrom } from '../modules/specifier.js';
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
  /**
   * Imports each module in the loader's place, so that a test runner's transforms and mocks apply. It gets a
   * `file:` or `node:` URL that the import rule has allowed.
   *
   * @example
   * await loadContainer('services.yaml', { import: (url) => import(url) });
   */
  readonly import?: ((url: string) => Promise<unknown>) | undefined;
}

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
  refuseCall('loadContainer', checkCall(paths, options));
  return open(
    await loadGraph(paths, options),
    [paths].flat().map((path) => pathFrom(path)!),
    options,
  );
}

/** What is wrong with the arguments, for callers that no compiler has checked. */
function checkCall(paths: unknown, options: unknown): string[] {
  const mistakes: string[] = [];
  const list: unknown[] = [paths].flat();
  if (!list.length || !list.every(pathFrom)) mistakes.push('takes a path or a file: URL, or a list of them.');
  mistakes.push(...mistakesInOptions(options, ['env', 'allow', 'import']));
  if (!isPlain(options)) return mistakes;

  const { env, allow } = options;
  if (env !== undefined && !isObject(env)) mistakes.push('needs an object of variables for "env".');
  if (allow !== undefined && !(Array.isArray(allow) && allow.every(pathFrom))) {
    mistakes.push('needs a list of packages and folders for "allow".');
  }
  if (options.import !== undefined && typeof options.import !== 'function') {
    mistakes.push('needs a function for "import", such as (url) => import(url).');
  }
  return mistakes;
}
