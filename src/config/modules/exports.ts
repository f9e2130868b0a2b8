// Finds a module's exports, whichever way it is written. Emitted modules use this too, so it needs nothing from Node.
import { isObject, type Fields } from '../../params/fields.js';

/** A module's exports by name, each read only when it is asked for. */
export type Exports = ReadonlyMap<string, () => unknown>;

/** Node finds a CommonJS module's names by reading its text, and misses some. They are on its default export. */
export function exportsOf(module: object): Exports {
  const namespace = module as Fields;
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
