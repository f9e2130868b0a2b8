// Lays each file over the ones before it, and imports the modules that the remaining entries name.
import { isDefinition } from '../../assembly/listing.js';
import { quote } from '../../errors/wording.js';
import { namesOf } from '../../params/fields.js';
import { isRegistry, type Content } from '../entries/assemble.js';
import { overlay, withoutStrayOptions } from '../entries/overlay.js';
import { spellOut } from '../entries/spell-out.js';
import type { Modules, Origin } from '../modules/modules.js';
import { BROKEN, fieldsOf, itemsOf, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import type { Files, RegistryModule } from './files.js';

/** @returns the content, and the paths that are modules with a registry as their default export */
export async function gather(
  files: Files,
  modules: Modules,
  problems: Problems,
): Promise<{ content: Content; origins: Origin[] }> {
  const { layers, complete, unread } = files;
  const entries = new Map<string, Element>();
  const plugins: Element[] = [];
  let strict: Element | undefined;
  /** For each key, the last file that has it. */
  const winners = new Map<PropertyKey, number>();
  layers.forEach((layer, index) => {
    if ('path' in layer) return;
    const fields = fieldsOf(layer);
    strict = fields.get('strict') ?? strict;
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
  const registries: unknown[][] = [];
  for (const [index, layer] of [...layers.entries()].reverse()) {
    if (!('path' in layer) || modules.halted) continue;
    const origin = { specifier: layer.file, isPackage: false, file: layer.path, exportName: 'default' };
    const items = await registriesOf(layer, origin, modules, problems);
    if (items.length) origins.unshift(origin);
    registries.unshift(items);
    for (const key of items.filter(isRegistry).flatMap(namesOf))
      if (winners.get(key)! < index) entries.delete(key as string);
  }
  for (const [key, entry] of entries) entries.set(key, withoutStrayOptions(entry, key, problems));
  const content: Content = {
    entries,
    plugins: plugins.filter((element) => modules.plugin(element)),
    registries,
    strict,
    exported: (element) => modules.get(element),
    files: [...files.texts.keys()],
    complete,
    unread,
  };
  return { content, origins };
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
