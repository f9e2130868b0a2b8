// Builds three packages into `classwright/config`, since each fails in some app when it is imported:
//
// - import-meta-resolve ships only as an ES module, which Node 20 and jest can't always `require`.
// - jsonc-parser's main file hides its `require` calls from bundlers.
// - yaml calls `require` for Node's own modules, which throws in a bundle that is an ES module.
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import type { Plugin } from 'esbuild';

export const INCLUDED = ['import-meta-resolve', 'jsonc-parser', 'yaml'];

/** The licences of the included packages, which must go with their code. */
export function notices(): string {
  return INCLUDED.map((name) => {
    const folder = resolve('node_modules', name);
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file))!;
    return `This build includes ${name}, under this licence:\n\n${readFileSync(join(folder, licence), 'utf8')}`;
  }).join('\n\n');
}

export const includePackages: Plugin = {
  name: 'include-packages',
  setup(build) {
    const namespace = 'builtin';
    build.initialOptions.alias = { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' };
    build.onResolve({ filter: /^[a-z]/ }, ({ kind, path }) =>
      kind === 'require-call' && isBuiltin(path) ? { path, namespace } : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `import builtin from 'node:${path}'; module.exports = builtin;`,
    }));
  },
};
