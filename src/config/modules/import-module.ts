// Runs users' modules, whichever way they are written, and finds their exports.
import { pathToFileURL } from 'node:url';
import { isObject, type Fields } from '../../params/fields.js';
import { importWithJiti } from './jiti.js';

/** How Node says that it can't run TypeScript at all, or not this TypeScript. */
const BEYOND_NODE = [
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
];

/** A module's exports by name, each read only when it is asked for. */
export type Exports = ReadonlyMap<string, () => unknown>;

/** Node goes first, so that the app and its files share one copy of each. */
export async function importModule(path: string): Promise<Exports> {
  try {
    return exportsOf((await import(path.startsWith('node:') ? path : pathToFileURL(path).href)) as Fields);
  } catch (error) {
    const beyond =
      error instanceof SyntaxError || BEYOND_NODE.includes((error as Fields | null)?.code as string);
    if (!beyond || !/\.([cm]?ts|tsx)$/.test(path)) throw error;
    const loaded = await importWithJiti(path, error);
    return exportsOf(isObject(loaded) && loaded.__esModule ? loaded : { default: loaded });
  }
}

/** Node finds a CommonJS module's names by reading its text, and misses some. They are on its default export. */
function exportsOf(namespace: Fields): Exports {
  const main = 'default' in namespace ? namespace.default : undefined;
  const inner = isObject(main) ? (main as Fields) : {};
  const exports = new Map<string, () => unknown>();
  // What a compiler made of an ES module has the real default export inside.
  for (const owner of inner.__esModule ? [inner] : [inner, namespace]) {
    for (const name of Object.keys(owner)) exports.set(name, () => owner[name]);
  }
  for (const name of ['__esModule', 'module.exports']) exports.delete(name);
  return exports;
}
