// Runs users' modules, whichever way they are written.
import { quote } from '../../errors/wording.js';
import { isObject } from '../../params/fields.js';
import { exportsOf, type Exports } from './exports.js';
import { importWithJiti, jitiFor } from './jiti.js';
import { withoutJiti } from './jiti-messages.js';
import { importNatively, isBetterCompiled, isTypeScript } from './native.js';
import { asNamespace, hasOnlyRequire, requireAt, urlOf } from './runtime.js';

/** The `import` option of `loadContainer`. */
export type Importer = (url: string) => Promise<unknown>;

/** @param path a module's real path, or `node:name` */
export async function importModule(path: string, importer?: Importer): Promise<Exports> {
  return exportsOf(await (importer ? importThrough(importer, path) : importHere(path)));
}

async function importThrough(importer: Importer, path: string): Promise<object> {
  const module = await importer(urlOf(path));
  if (typeof module === 'function') return asNamespace(module);
  if (isObject(module)) return module;
  throw new Error(`the "import" option gave ${quote(module)}, not a module. Write (url) => import(url).`);
}

async function importHere(path: string): Promise<object> {
  if (hasOnlyRequire()) return asNamespace(requireAt(process.execPath)(path));
  const preferred = isBetterCompiled(path) && (await jitiFor(path));
  if (preferred) return asNamespace(await importWithJiti(preferred, path));

  const attempt = await importNatively(path);
  if ('exports' in attempt) return attempt.exports;
  if (!isTypeScript(path)) throw attempt.refusal;
  const jiti = await jitiFor(path);
  if (!jiti) throw withoutJiti(attempt.refusal);
  return asNamespace(await importWithJiti(jiti, path));
}
