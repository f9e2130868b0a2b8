// Turns the data in an emitted module back into what the loader had read.
import { isPlain } from '../../params/fields.js';
import type { Content } from '../entries/assemble.js';
import { spellOut } from '../entries/spell-out.js';
import { expandOption } from '../format/option-variables.js';
import type { Element, Scalar } from '../parsing/element.js';
import type { Variables } from '../variables/variables.js';
import { Imported, OptionVariable, Overlaid } from './marks.js';
import { readPlaces } from './places.js';

/** Modules that have been written keep working, so a field may be added here, and none changed. */
export interface Emitted {
  readonly strict?: unknown;
  readonly plugins?: readonly unknown[];
  /** The plugins that `--discover` found, which apply before the files' own. */
  readonly discovered?: readonly unknown[];
  /** The default export of each path that is a module. */
  readonly registries?: readonly unknown[];
  readonly services: Readonly<Record<string, unknown>>;
  readonly files: readonly string[];
  readonly places: string;
}

export function contentOf(emitted: Emitted, variables: Variables): Content {
  const { strict, plugins = [], registries = [], services, files } = emitted;
  const places = readPlaces(emitted.places, files);
  const fileText = { path: '', locate: (offset: number) => places[offset] ?? places.at(-1)! };
  const exports = new Map<Element, unknown>();
  let count = 0;

  const elementOf = (data: unknown, key?: string): Element => {
    if (data instanceof Overlaid) {
      const layers = data.layers.map((layer) => elementOf(layer, key));
      return layers.reduce((under, layer) => ({ ...layer, under }));
    }
    const at = { fileText, offset: count++ };
    if (typeof data === 'function' || data instanceof Imported) {
      const element = { ...at, value: typeof data === 'function' ? String(data.name) : '', isExport: true };
      exports.set(element, unmarked(data));
      return element;
    }
    if (data instanceof OptionVariable)
      return expandOption({ ...at, value: data.text, takes: data.takes }, key, variables);
    if (Array.isArray(data)) return { ...at, value: data.map((item) => elementOf(item, key)) };
    if (!isPlain(data)) return { ...at, value: data as Scalar };
    return { ...at, value: new Map(Object.entries(data).map(([name, one]) => [name, elementOf(one, key)])) };
  };

  return {
    strict: strict === undefined ? undefined : elementOf(strict),
    plugins: plugins.map((plugin) => elementOf(plugin)),
    entries: new Map(
      Object.entries(services).map(([key, data]) => [
        key,
        spellOut(elementOf(data, key), key, variables.problems),
      ]),
    ),
    registries: registries.map((exported) => [unmarked(exported)].flat()),
    exported: (element) => exports.get(element),
    files,
    complete: true,
    unread: new Set(),
  };
}

export function unmarked(exported: unknown): unknown {
  return exported instanceof Imported ? exported.value : exported;
}
