// Checks that an emitted module gives what loading its files gives. Every load in these tests goes through it.
import { mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { loadContainer, type LoadOptions } from 'classwright/config';
import { expect } from 'vitest';
import { codeOriginsOf } from '../../src/cli/code-origins.js';
import { moduleFiles } from '../../src/cli/emit/module.js';
import { refusalsOf } from '../../src/cli/emit/refusals.js';
import { loadGraph } from '../../src/config/loading/load-graph.js';

/**
 * Emits the files as they are now, into a new folder within `home`. The function that it gives compares the two.
 * It gives none where a variable names a module or a file, since `emit` refuses those.
 */
export async function emitForComparison(paths: string[], options: LoadOptions, home: string) {
  const loaded = await loadGraph(paths, { ...options, env: {}, allowUnset: true });
  const app = { ...loaded, discovered: [], code: await codeOriginsOf(loaded.registries, loaded.plugins) };
  const asGiven = { ...app, ...(await loadGraph(paths, options)) };
  if (refusalsOf(app).length || refusalsOf(asGiven).length) return undefined;

  const folder = mkdtempSync(join(home, '.emitted-'));
  const out = join(folder, 'services.mjs');
  writeFileSync(out, (await moduleFiles(app, out)).get(out)!);
  const { env, registry, plugins, strict } = options;
  const original: any = await loadContainer(paths, { ...options, onBuild: undefined });

  return async (inputs = {}) => {
    const { default: create } = await import(pathToFileURL(out).href);
    const emitted = create(env, { registry, plugins, strict });
    expect(graphOf(emitted, folder)).toEqual(graphOf(original, '.'));
    for (const key of original.keys()) {
      const [expected, found] = [
        await outcomeOf(original, key, inputs),
        await outcomeOf(emitted, key, inputs),
      ];
      expect(found, `the emitted ${String(key)}`).toEqual(expected);
    }
    await Promise.allSettled([original.dispose(), emitted.dispose()]);
  };
}

/** Each names its files from a folder of its own. */
function graphOf(container, folder: string) {
  const { nodes, edges } = container.describe();
  const placed = ({ location, ...node }) => ({
    ...node,
    location: location && { ...location, file: realpathSync(resolve(folder, location.file)) },
  });
  return { nodes: nodes.map(placed), edges };
}

async function outcomeOf(container, key, inputs) {
  try {
    const instance = await container.createScope(inputs).resolveAsync(key);
    return { maker: instance?.constructor, shown: inspect(instance, { depth: 8 }) };
  } catch (error: any) {
    const withoutFolders = (text) => text.replace(/at .*?([^/]+:\d+:\d+)$/gm, 'at $1');
    return { code: error.code, message: withoutFolders(error.message) };
  }
}
