import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { output } from './support.js';

const { bare } = inject('packed');

test.each(['@viz-js/viz', 'express', 'fastify', 'hono', 'jiti'])('%s is not installed unasked', (name) => {
  expect(existsSync(join(bare, 'node_modules', name))).toBe(false);
});

describe.each(['await import', 'require'])('with no optional peer, through %s', (load) => {
  const print = (expression: string) =>
    output(bare, 'node', '-e', `(async () => console.log(${expression}))()`).trim();

  test.each([
    ['classwright', 'createContainer'],
    ['classwright/decorators', 'injectable'],
    ['classwright/ambient', 'runInScope'],
    ['classwright/config', 'loadContainer'],
    ['classwright/emitted', 'containerFrom'],
    ['classwright/express', 'requestScope'],
    ['classwright/fastify', 'requestScope'],
    ['classwright/hono', 'requestScope'],
  ])('%s loads', (entry, name) => {
    expect(print(`typeof (${load}('${entry}')).${name}`)).toBe('function');
  });

  test('a file that names a TypeScript module asks for jiti', () => {
    const loading = `(${load}('classwright/config')).loadContainer('typed.yaml')`;
    expect(print(`await ${loading}.catch((error) => error.message)`)).toContain('npm install jiti');
  });
});
