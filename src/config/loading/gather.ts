// Lays each file over the ones before it, and imports the modules that the remaining entries name.
import { isDefinition } from '../../assembly/listing.js';
import { kindOf } from '../../definitions/model.js';
import { quote } from '../../errors/wording.js';
import { isPlain, namesOf, without, type Fields } from '../../params/fields.js';
import { overlay, spellOut } from '../entries/overlay.js';
import type { Modules, Origin } from '../modules/modules.js';
import { BROKEN, fieldsOf, itemsOf, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import type { Files, RegistryModule } from './files.js';

export interface Gathered {
  readonly entries: ReadonlyMap<string, Element>;
  readonly plugins: readonly Element[];
  /** What the paths that are modules export, less the entries that later paths replace. */
  readonly registries: readonly unknown[];
  readonly origins: readonly Origin[];
  /** What the last file to state `strict` says. */
  readonly strict: boolean;
}

export async function gather({ layers }: Files, modules: Modules, problems: Problems): Promise<Gathered> {
  const entries = new Map<string, Element>();
  const plugins: Element[] = [];
  let strict = false;
  /** For each key, the last layer that has it. */
  const winners = new Map<PropertyKey, number>();
  layers.forEach((layer, index) => {
    if ('path' in layer) return;
    const fields = fieldsOf(layer);
    if (fields.has('strict')) strict = fields.get('strict')!.value === true;
    for (const plugin of itemsOf(fields.get('plugins'))) plugins.push(plugin);
    for (const [key, entry] of fieldsOf(fields.get('services'))) {
      entries.set(key, overlay(entries.get(key), spellOut(entry, key, problems), modules));
      winners.set(key, index);
    }
  });
  for (const key of entries.keys()) modules.keys.add(key);
  for (const plugin of plugins) modules.request(plugin);
  for (const [key, entry] of entries) modules.request(entry, key);
  await modules.importAll();

  const origins: Origin[] = [];
  const registries: unknown[] = [];
  for (const [index, layer] of [...layers.entries()].reverse()) {
    if (!('path' in layer) || modules.halted) continue;
    const origin = { specifier: layer.file, isPackage: false, file: layer.path, exportName: 'default' };
    const exported = await registriesOf(layer, origin, modules, problems);
    if (exported.length) origins.unshift(origin);
    const kept = exported.map((registry) => {
      if (!isRegistry(registry)) return registry;
      const replaced = namesOf(registry).filter((key) => (winners.get(key) ?? -1) > index);
      for (const key of namesOf(registry)) {
        if ((winners.get(key) ?? -1) > index) continue;
        winners.set(key, index);
        entries.delete(key as string);
      }
      return without(registry, replaced) ?? {};
    });
    registries.unshift(...kept);
  }
  return { entries, plugins, registries, origins, strict };
}

export function isRegistry(item: unknown): item is Fields {
  return isPlain(item) && !kindOf(item);
}

async function registriesOf(
  { file }: RegistryModule,
  origin: Origin,
  modules: Modules,
  problems: Problems,
): Promise<unknown[]> {
  const location = { file, line: 1, column: 1 };
  const exported = await modules.importDefault(origin, location);
  if (exported === BROKEN) return [];
  const registries: unknown[] = [exported].flat();
  const isKeyless = (item: unknown): boolean =>
    Array.isArray(exported) && (typeof item === 'function' || isDefinition(item));
  if (registries.every((item) => isRegistry(item) || isKeyless(item))) return registries;
  const text = `the default export of ${quote(file)} must be a registry: a plain object from keys to definitions.`;
  problems.invalid(text, location);
  return [];
}
