// Lets `classwright/config` and the command use the core in dist/index.js, in place of copies of their own.
//
// They need internals, which index.js must not export. A shared chunk would be a second file for every app
// to load. So `createContainer` carries the internals under a symbol, and their imports are pointed there.
// The list of internals is read from their import statements, so there is none to keep by hand.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type { Plugin } from 'esbuild';
import ts from 'typescript';
import { coreFolders } from './layers.js';

const SOURCE = resolve('src');
const BORROWERS = ['config', 'cli'];
const INTERNALS = `/* @__PURE__ */ Symbol.for('classwright.internals')`;

/** The path from src/, with forward slashes, that an import in `importer` means. */
function moduleOf(importer: string, specifier: string): string {
  return relative(SOURCE, resolve(dirname(importer), specifier)).replaceAll(sep, '/');
}

function isIn(folders: readonly string[], module: string): boolean {
  return folders.some((folder) => module.startsWith(`${folder}/`));
}

/** For each module of the core, the values that the borrowers import from it. */
function borrowedNames(): Map<string, Set<string>> {
  const borrowed = new Map<string, Set<string>>();
  const files = BORROWERS.flatMap((folder) =>
    readdirSync(join(SOURCE, folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(SOURCE, folder, name)),
  );
  for (const file of files.sort()) {
    const { statements } = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest);
    for (const statement of statements) {
      if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) continue;
      const specifier = (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text;
      if (!specifier?.startsWith('.')) continue;
      const module = moduleOf(file, specifier);
      if (!isIn(coreFolders, module)) continue;
      const names = valueNamesIn(statement);
      if (!names) throw new Error(`${file} must name what it imports from ${specifier}, between braces.`);
      if (names.length) borrowed.set(module, new Set([...(borrowed.get(module) ?? []), ...names]));
    }
  }
  return borrowed;
}

/** `undefined` for a statement that has no list of names, such as `import * as`. */
function valueNamesIn(statement: ts.ImportDeclaration | ts.ExportDeclaration): string[] | undefined {
  const isImport = ts.isImportDeclaration(statement);
  if (isImport ? statement.importClause?.isTypeOnly : statement.isTypeOnly) return [];
  const list = isImport ? statement.importClause?.namedBindings : statement.exportClause;
  if (!list || !('elements' in list)) return undefined;
  return list.elements.flatMap(({ isTypeOnly, propertyName, name }) =>
    isTypeOnly ? [] : (propertyName ?? name).text,
  );
}

/**
 * The text of src/index.ts, with the internals on `createContainer`. The call is marked pure, so a bundle
 * that doesn't use `createContainer` drops them. They are behind a function, so importing builds nothing.
 */
function lendingIndex(original: string, borrowed: Map<string, Set<string>>): string {
  const exported = /^export (\{ createContainer \} from .*)$/m;
  if (!exported.test(original))
    throw new Error('src/index.ts must export createContainer on a line of its own.');
  const modules = [...borrowed];
  const imports = modules.map(([module], index) => `import * as module${index} from './${module}';`);
  const table = modules.map(([module, names], index) => {
    const fields = Array.from(names, (name) => `${name}: module${index}.${name}`);
    return `'${module}': { ${fields.join(', ')} }`;
  });
  return `${original.replace(exported, 'import $1')}
    ${imports.join('\n')}
    const lender = /* @__PURE__ */ Object.defineProperty(createContainer, ${INTERNALS}, {
      value: () => ({ ${table.join(', ')} }),
    });
    export { lender as createContainer };`;
}

/** Each value is read once, when the borrower loads, so the core must not lend an `export let`. */
export function shareCore(indexFile: string): Plugin {
  return {
    name: 'share-core',
    setup(build) {
      const borrowed = borrowedNames();
      const namespace = 'core';

      build.onLoad({ filter: /index\.ts$/, namespace: 'file' }, ({ path }) =>
        path === join(SOURCE, 'index.ts')
          ? { contents: lendingIndex(readFileSync(path, 'utf8'), borrowed), loader: 'ts' }
          : undefined,
      );
      build.onResolve({ filter: /^\./, namespace: 'file' }, ({ importer, path }) => {
        const module = moduleOf(importer, path);
        const borrows = isIn(BORROWERS, moduleOf(importer, importer)) && isIn(coreFolders, module);
        return borrows ? { path: module, namespace } : undefined;
      });
      build.onResolve({ filter: /^\./, namespace }, ({ path }) =>
        path === indexFile ? { path, external: true } : { path: 'internals', namespace },
      );
      build.onLoad({ filter: /./, namespace }, ({ path }) => {
        if (path === 'internals') {
          return {
            contents: `import { createContainer } from '${indexFile}';
              export const internals = createContainer[${INTERNALS}]();`,
          };
        }
        const names = [...(borrowed.get(path) ?? [])].join(', ');
        return {
          contents:
            names &&
            `import { internals } from './internals';
            export const { ${names} } = internals['${path}'];`,
        };
      });
    },
  };
}
