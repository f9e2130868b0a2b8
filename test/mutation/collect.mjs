// Stands in for `vitest` under Stryker. The assertions and mocks are Vitest's own; tests go into a list.
import { setTimeout as sleep } from 'node:timers/promises';
import { chai, expect, vi } from 'vitest';

function dedent(snapshot) {
  const indent = /^\n( *)/.exec(snapshot)?.[1] ?? '';
  return snapshot.replaceAll(`\n${indent}`, '\n').trim();
}

// Vitest's own needs its runner. The behaviour suite pins only text this way.
chai.Assertion.addMethod('toMatchInlineSnapshot', function (snapshot) {
  expect(`"${chai.util.flag(this, 'object')}"`).toBe(dedent(snapshot));
});

async function eventually(check, tries = 100) {
  try {
    check();
  } catch (error) {
    if (!tries) throw error;
    await sleep(5);
    await eventually(check, tries - 1);
  }
}

// So does `expect.poll`.
expect.poll = (read) => ({
  toBe: (expected) => eventually(() => expect(read()).toBe(expected)),
  toEqual: (expected) => eventually(() => expect(read()).toEqual(expected)),
});

function withVariants(define) {
  const each = (rows) => (name, body) => {
    for (const row of rows) {
      const args = rows.every(Array.isArray) ? row : [row];
      const shown = args.map((arg) => (typeof arg === 'object' ? typeof arg : String(arg)));
      define(
        name.replace(/%[sjido]/g, () => shown.shift()),
        () => body(...args),
      );
    }
  };
  return Object.assign(define, { each, runIf: (condition) => (condition ? define : () => {}) });
}

let suite;
let tests;

/** The tests that `load` defines, each with the hooks to run after it. */
export function collect(load) {
  suite = { name: '', after: [] };
  tests = [];
  load();
  return tests;
}

export const standIn = {
  expect,
  vi,
  afterEach: (hook) => suite.after.push(hook),
  test: withVariants((name, body) => tests.push({ name: suite.name + name, body, after: suite.after })),
  describe: withVariants((name, body) => {
    const outer = suite;
    suite = { name: `${outer.name}${name} `, after: [...outer.after] };
    body();
    suite = outer;
  }),
};
