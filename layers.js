// The folders of src/, in order. Each may import only from those before it. The linter and the build read this.

/** What `import 'classwright'` loads. It imports no package and nothing from Node. */
export const coreFolders = [
  'errors',
  'definitions',
  'params',
  'graph',
  'outcomes',
  'context',
  'binding',
  'checks',
  'assembly',
  'lifetimes',
  'closing',
  'plan',
  'interpreter',
  'compiler',
  'container',
];

export const folders = [...coreFolders, 'decorators', 'ambient', 'http', 'config', 'cli'];

/** The folders of src/config/, under the same rule. */
export const configFolders = [
  'parsing',
  'variables',
  'modules',
  'format',
  'params',
  'entries',
  'emitted',
  'loading',
  'json-schema',
];
