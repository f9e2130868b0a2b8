// Which module each registry entry and each plugin came from. The graph keeps only copies of those.
import { classOf } from '../assembly/listing.js';
import { isRegistry } from '../config/entries/assemble.js';
import type { Origin } from '../config/loading/load-graph.js';
import { importModule } from '../config/modules/import-module.js';
import { kindOf, type Form } from '../definitions/model.js';
import { unwrapped, type Node } from '../graph/node.js';
import { fieldOf, namesOf } from '../params/fields.js';

export interface CodeOrigins {
  /** By key, or by class for an entry without one. `listed` says that the module exports a list of registries. */
  readonly entries: ReadonlyMap<unknown, { readonly origin: Origin; readonly listed: boolean }>;
  /** By the plugin's name. */
  readonly plugins: ReadonlyMap<unknown, { readonly origin: Origin; readonly plugin: Form }>;
}

/** The modules have been imported already, so none of them runs again. */
export async function codeOriginsOf(
  registries: readonly Origin[],
  plugins: readonly Origin[],
): Promise<CodeOrigins> {
  const origins = { entries: new Map(), plugins: new Map() };
  for (const origin of registries) {
    const exported = await exportAt(origin);
    const found = { origin, listed: Array.isArray(exported) };
    const keys = [exported].flat().flatMap((item) => (isRegistry(item) ? namesOf(item) : classOf(item)));
    for (const key of keys) origins.entries.set(key, found);
  }
  for (const origin of plugins) {
    const plugin = (await exportAt(origin)) as Form;
    if (kindOf(plugin) === 'plugin') origins.plugins.set(plugin.options?.name, { origin, plugin });
  }
  return origins;
}

/** For a case that a plugin adds, its class or its definition, before any file's options lie over it. */
export function pluginCaseOf({ plugins }: CodeOrigins, node: Node): unknown {
  const [name] = [...(node.parent?.cases ?? [])].find(([, one]) => one === node) ?? [];
  const cases = plugins.get(unwrapped(node).plugin)?.plugin.options.cases;
  return name === undefined ? undefined : fieldOf(fieldOf(cases, node.parent!.key ?? ''), name);
}

async function exportAt({ file, exportName }: Origin): Promise<unknown> {
  return (await importModule(file)).get(exportName)?.();
}
