import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** A folder of `src/` may import only from those before it. */
const layers = ['errors', 'definitions', 'params', 'graph', 'runtime', 'decorators', 'http', 'config', 'cli'];
const core = layers.slice(0, layers.indexOf('runtime') + 1);

const layering = layers.map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          ...layers.slice(index + 1).map((later) => ({
            regex: `^(\\.\\./)+${later}/`,
            message: `${layer}/ comes before ${later}/.`,
          })),
          ...(core.includes(layer) ? [{ regex: '^[^.]', message: 'The core imports no package.' }] : []),
        ],
      },
    ],
  },
}));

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
  layering,
);
