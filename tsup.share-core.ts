// Keeps one copy of the core for each format. src/core.ts is built as dist/core.js (and core.cjs), and this
// plugin points the imports of `classwright`, `classwright/config`, `classwright/emitted` and the command there.
import { readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import type { Plugin } from 'esbuild';
import { coreFolders } from './layers.js';

/** The other entry points use a few small functions of the core, and have their own copies. */
const SHARERS = ['index.ts', 'config', 'cli'];

const fromSrc = (file: string): string => relative('src', file).replaceAll(sep, '/');
const isIn = (names: readonly string[], file: string): boolean => names.includes(file.split('/')[0]!);

export function shareCore(coreFile: string): Plugin {
  return {
    name: 'share-core',
    setup(build) {
      const shared = readFileSync('src/core.ts', 'utf8');
      build.onResolve({ filter: /^\./, namespace: 'file' }, ({ importer, path }) => {
        const module = fromSrc(resolve(dirname(importer), path));
        if (!isIn(SHARERS, fromSrc(importer)) || !isIn(coreFolders, module)) return undefined;
        const line = `export * from './${module}';`;
        return shared.includes(line)
          ? { path: coreFile, external: true }
          : { errors: [{ text: `Add this line to src/core.ts: ${line}` }] };
      });
    },
  };
}
