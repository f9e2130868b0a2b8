// Whether a subclass has a constructor of its own shows only in its source.
import { runInThisContext } from 'node:vm';
import { createContainer, factory } from 'classwright';
import { describe, expect, test } from 'vitest';
import { problem } from '../support/errors.js';
import { CONSTRUCTOR_NAMES, MISLEADING_MEMBERS } from '../support/misleading-members.js';

const strict = { strict: true };

/** From source text, so that no compiler tidies it. `vm` works where `new Function` is forbidden. */
const subclass = (members: string) =>
  runInThisContext(`(class extends (class { constructor(db) { this.db = db; } }) { ${members} })`);

describe('with strict, a subclass with no deps', () => {
  test.each(MISLEADING_MEMBERS)("is refused for its parent's parameter, with %s", (member) => {
    expect(problem({ repo: subclass(member) }, strict).message).toMatch(/1 parameter, and has no "deps"/);
  });

  test.each([...MISLEADING_MEMBERS.map((member) => `${member} constructor`), ...CONSTRUCTOR_NAMES])(
    'is built by its own %s()',
    (opening) => {
      const repo = subclass(`${opening}() { super('own'); }`);
      expect(createContainer({ repo }, strict).resolve('repo').db).toBe('own');
    },
  );

  test('is refused where its parent is written in its "extends"', () => {
    const repo = runInThisContext('(class extends class { constructor(db) {} } {})');
    expect(problem({ repo }, strict).message).toMatch(/1 parameter, and has no "deps"/);
  });
});

test('a class with a static toString is still no factory', () => {
  const Class = subclass("static toString() { return 'a name'; }");
  expect(problem({ repo: factory(Class) }).message).toMatch(/class/);
});
