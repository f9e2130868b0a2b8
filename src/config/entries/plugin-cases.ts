// Lays a file's options over a case that a plugin gives.
import { isDefinition } from '../../assembly/listing.js';
import { form, kindOf, type Form } from '../../definitions/model.js';
import { fieldOf, type Fields } from '../../params/fields.js';

type Cases = Readonly<Record<string, Fields>>;

export class PluginCases {
  /** Each plugin's changed options, by its own. Those tell the graph that two plugins are one. */
  readonly #changed = new Map<unknown, Fields>();

  constructor(readonly given: readonly unknown[]) {}

  /** The plugins, with the cases that files have changed. */
  get plugins(): unknown[] {
    return this.given.map((plugin) => {
      const options = this.#changed.get(optionsOf(plugin));
      return options ? { ...(plugin as Form), options } : plugin;
    });
  }

  /** Changes a case, and tells whether any plugin gives it. */
  change(key: string, name: string, change: (given: Form) => Form): boolean {
    for (const own of this.given.map(optionsOf)) {
      const options = this.#changed.get(own) ?? own;
      const found = fieldOf(fieldOf(options?.cases, key), name);
      const given = typeof found === 'function' ? form('class', found) : found;
      if (!isDefinition(given)) continue;
      const cases = options!.cases as Cases;
      this.#changed.set(own, {
        ...options,
        cases: { ...cases, [key]: { ...cases[key], [name]: change(given) } },
      });
      return true;
    }
    return false;
  }
}

function optionsOf(plugin: unknown): Fields | undefined {
  return kindOf(plugin) === 'plugin' ? (plugin as Form).options : undefined;
}
