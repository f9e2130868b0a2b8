import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import tseslint from 'typescript-eslint';
import { configFolders, coreFolders, folders } from './layers.js';

/** Forbids each folder under `parent` to import from those after it, types included. */
function oneWay(parent, order) {
  return order.slice(0, -1).map((folder, index) => ({
    target: `${parent}/${folder}`,
    from: order.slice(index + 1).map((later) => `${parent}/${later}`),
    message: `${folder}/ may import only from the folders before it in layers.js.`,
  }));
}

const imports = {
  files: ['src/**'],
  plugins: { 'import-x': importX },
  settings: {
    'import-x/extensions': ['.ts'],
    'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
  },
  rules: {
    'import-x/no-cycle': ['error', { ignoreExternal: true }],
    // `import { type A }` still loads its module, yet the rule above takes it for an import of types alone.
    '@typescript-eslint/no-import-type-side-effects': 'error',
    'import-x/no-restricted-paths': [
      'error',
      {
        basePath: import.meta.dirname,
        zones: [...oneWay('src', folders), ...oneWay('src/config', configFolders)],
      },
    ],
  },
};

const core = {
  files: coreFolders.map((folder) => `src/${folder}/**`),
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex: '^[^.]', message: 'The core imports no package.' }] },
    ],
  },
};

export default defineConfig(
  { ignores: ['**/dist/', 'coverage/', 'reports/', '.stryker-tmp/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      // The type checker and the test runs find undefined names, without a list of globals to keep.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  { files: ['**/*.cjs', '**/*.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  imports,
  core,
);
