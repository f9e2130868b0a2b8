// Tells what went wrong as a registry and a log, which are easier to read than the drafts that they came from.
import assert from 'node:assert/strict';
import type { Specs } from './specs.js';

export function storyOf(error: Error, variant: object, specs: Specs, log: string[]) {
  const registry = [...specs.values()].map((spec) => JSON.stringify(spec, (_, value) => value || undefined));
  return [error.message, JSON.stringify(variant), ...registry, ...numbered(log)].join('\n');
}

export const numbered = (log: string[]) =>
  log.map((line, index) => `${index + 1} ${line}`).filter((line) => !line.endsWith('-'));

export function assertSameLog(log: string[], expected: string[], fault: string) {
  for (let at = 0; at < Math.max(log.length, expected.length); at++)
    if (log[at] !== expected[at])
      assert.fail(`${fault}: line ${at + 1} is "${log[at]}", not "${expected[at]}"`);
}
