// The public `discoverPlugins`.
import type { Plugin } from '../../definitions/types/forms.js';
import { findPlugins } from './discover.js';

/**
 * Imports the plugins of a project's declared dependencies, in the order of their names. A package offers
 * one with `"classwright": { "plugin": "./plugin.js" }` in its `package.json`.
 *
 * @param folder any folder of the project; by default the working directory
 * @example
 * const container = await loadContainer('services.yaml', { plugins: await discoverPlugins() });
 */
export async function discoverPlugins(folder: string | URL = '.'): Promise<Plugin[]> {
  return (await findPlugins(folder)).map(({ plugin }) => plugin);
}
