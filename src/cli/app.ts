// Loads the app that a command is asked about.
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { loadGraph, type GraphOptions, type Origin } from '../config/loading/load-graph.js';
import { findPlugins } from '../config/modules/discover.js';
import { messageOf, printable, quote } from '../errors/wording.js';
import { codeOriginsOf, type CodeOrigins } from './code-origins.js';
import { WrongCall } from './command.js';
import { withContainer, type Loaded } from './container-module.js';
import { loadVariables } from './env-files.js';

export interface LoadOptions extends Pick<GraphOptions, 'env' | 'allowUnset' | 'external'> {
  readonly overlay?: readonly string[];
  readonly envFile?: readonly string[];
  readonly discover?: boolean;
  readonly allow?: readonly string[];
}

export interface App extends Loaded {
  readonly code: CodeOrigins;
  /** The plugins that `--discover` found. */
  readonly discovered: readonly Origin[];
  /** The files that the command line names, with the overlays and the files of variables. */
  readonly given: readonly string[];
}

export async function loadApp(paths: readonly string[], options: LoadOptions): Promise<App> {
  const files = [...paths, ...(options.overlay ?? [])];
  const given = [...files, ...(options.envFile ?? [])];
  given.forEach(assertFile);
  loadVariables(options.envFile ?? []);

  const found = options.discover ? await findPlugins(dirname(resolve(files[0]!))) : [];
  const { allow, env, allowUnset, external } = options;
  const plugins = found.map(({ plugin }) => plugin);
  const loaded = await withContainer(
    await loadGraph(files, { allow, env, allowUnset, external, plugins }),
    files,
  );
  if (loaded.container) assertAlone(loaded.container.origin, files, options);
  const discovered = found.map(({ origin }) => origin);
  return {
    ...loaded,
    discovered,
    given,
    code: await codeOriginsOf(loaded.registries, [...discovered, ...loaded.plugins]),
  };
}

function assertFile(path: string): void {
  let isFolder;
  try {
    isFolder = statSync(path).isDirectory();
  } catch (error) {
    const absent = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new WrongCall(absent ? `there is no file ${quote(path)}.` : printable(messageOf(error)));
  }
  if (isFolder) throw new WrongCall(`${quote(path)} is a folder, not a file.`);
}

/** A container is made by its own module, so nothing can be added to it, or asked of its imports. */
function assertAlone(
  { specifier }: Origin,
  files: readonly string[],
  { discover, allow }: LoadOptions,
): void {
  const subject = `${quote(specifier)} exports a container, which is already made`;
  if (files.length > 1)
    throw new WrongCall(`${subject}: it can't lie over or under another file. Export its registry instead.`);
  if (discover || allow)
    throw new WrongCall(`${subject}: ${discover ? '--discover' : '--allow'} can't change it.`);
}
