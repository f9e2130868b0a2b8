// Runs users' modules, whichever way they are written.
import { pathToFileURL } from 'node:url';
import { isObject, type Fields } from '../../params/fields.js';
import { exportsOf, type Exports } from './exports.js';
import { importWithJiti } from './jiti.js';

/** How Node says that it can't run TypeScript at all, or not this TypeScript. */
const BEYOND_NODE = [
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
];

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
