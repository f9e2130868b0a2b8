// Loads the app that a command is asked about.
import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import util from 'node:util';
import { loadGraph, type GraphOptions, type LoadedGraph, type Origin } from '../config/loading/load-graph.js';
import { findPlugins } from '../config/modules/discover.js';
import { decode } from '../config/parsing/decode.js';
import { messageOf, printable, quote } from '../errors/wording.js';
import { codeOriginsOf, type CodeOrigins } from './code-origins.js';
import { WrongCall } from './command.js';

export interface LoadOptions extends Pick<GraphOptions, 'env' | 'allowUnset' | 'external'> {
  readonly overlay?: readonly string[];
  readonly envFile?: readonly string[];
  readonly discover?: boolean;
  readonly allow?: readonly string[];
}

export interface App extends LoadedGraph {
  readonly code: CodeOrigins;
  /** The plugins that `--discover` found. */
  readonly discovered: readonly Origin[];
}

export async function loadApp(paths: readonly string[], options: LoadOptions): Promise<App> {
  const files = [...paths, ...(options.overlay ?? [])];
  files.forEach(assertFile);
  loadVariables(options.envFile ?? []);

  const found = options.discover ? await findPlugins(dirname(resolve(files[0]!))) : [];
  const { allow, env, allowUnset, external } = options;
  const plugins = found.map(({ plugin }) => plugin);
  const loaded = await loadGraph(files, { allow, env, allowUnset, external, plugins });
  const discovered = found.map(({ origin }) => origin);
  return {
    ...loaded,
    discovered,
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

/** As with Node's own flag, the environment wins over the files, and a later file over an earlier one. */
function loadVariables(paths: readonly string[]): void {
  for (const path of paths.toReversed()) {
    if (!util.parseEnv) throw new WrongCall('--env-file needs Node 20.12 or later.');
    assertFile(path);
    const { text } = decode(readFileSync(path));
    for (const [name, value] of Object.entries(util.parseEnv(text))) process.env[name] ??= value as string;
  }
}
