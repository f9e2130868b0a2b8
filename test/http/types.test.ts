import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const path = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

// A declaration of `scope` holds for a whole program, so each fixture is its own.
test.each([
  ['declared.ts', 'the scope and the inputs are typed from the container'],
  ['undeclared.ts', 'with no declaration, request.scope takes any key'],
])('%s: %s', (name) => {
  const { config } = ts.readConfigFile(path('../../tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, path('../..'));
  const paths = { classwright: [path('../../src/index.ts')], 'classwright/*': [path('../../src/http/*.ts')] };
  const file = path(`fixtures/${name}`);
  const program = ts.createProgram([file], { ...options, paths });

  const diagnostics = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
  expect(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options))).toBe('');
});
