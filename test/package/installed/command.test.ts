import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { output, root, run } from './support.js';

const { bare, full } = inject('packed');
const command = 'node_modules/.bin/classwright';
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

test.each([
  ['--version', version],
  ['check services.yaml', 'No problems'],
  ['list services.yaml', 'singleton'],
  ['why services.yaml greeter', 'greeter'],
  ['graph services.yaml --format dot', 'digraph'],
  ['resolve services.yaml greeter', 'Hello, Ada'],
  ['schema services.yaml', '"$schema"'],
  ['types services.yaml', 'Services'],
])('classwright %s needs no optional peer', (call, expected) => {
  expect(output(bare, command, ...call.split(' '))).toContain(expected);
});

test.each([
  ['graph services.yaml --format svg', '<svg', 'npm install --save-dev @viz-js/viz'],
  ['resolve typed.yaml greeter', 'Hello, Ada', 'npm install jiti'],
])('classwright %s uses its optional peer, or says what to install', (call, expected, advice) => {
  expect(output(full, command, ...call.split(' '))).toContain(expected);
  const { status, stderr } = run(bare, command, ...call.split(' '));
  expect(status).not.toBe(0);
  expect(stderr).toContain(advice);
});

test('classwright/schema.json is what the command prints', () => {
  const shipped = output(bare, 'node', '-p', 'JSON.stringify(require("classwright/schema.json"))');
  expect(JSON.parse(shipped)).toEqual(JSON.parse(output(bare, command, 'schema')));
});
