// A singleton or scoped case can be reached by several ways that bind params. Which of them is taken first
// must not decide what it is built with.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { test } from 'vitest';
import { weighted, type Drawn } from './support/arbitraries.js';
import { api } from './support/definitions.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';

const life = weighted({ singleton: 2, scoped: 1, transient: 1 });
const choice = fc.constantFrom('a', 'b', undefined);
const draft = fc.record({
  lives: fc.record({ a: life, b: life }),
  /** What the selector binds, and the case that a `ref` to it binds. */
  n: fc.constantFrom(2, undefined),
  chosen: choice,
  refChosen: choice,
  calls: fc.array(fc.record({ key: weighted({ selector: 1, ref: 1 }), type: choice }), {
    minLength: 2,
    maxLength: 5,
  }),
});
type Draft = Drawn<typeof draft>;

function scopeFor({ lives, n, chosen, refChosen }: Draft) {
  const caseOf = (name: 'a' | 'b') =>
    api.factory((params?: { n?: number }) => ({ name, n: params?.n }), { lifetime: lives[name] });
  const params = { ...(n && { n }), ...(chosen && { type: chosen }) };
  const selector = api.select({ cases: { a: caseOf('a'), b: caseOf('b') }, default: 'a', params });
  const ref = api.ref('selector', { params: refChosen && { type: refChosen } });
  return api.createContainer({ selector, ref }).createScope();
}

function answer(scope: any, { key, type }: Draft['calls'][number]) {
  try {
    return JSON.stringify(scope.resolve(key, type));
  } catch (error: any) {
    return error.code;
  }
}

const SITUATIONS = ['singleton', 'scoped', 'transient'].map((life) => `${life} case chosen over a bound one`);

test('what a case is built with never depends on earlier calls', { timeout }, () =>
  search(fc.noBias(draft), 200, SITUATIONS, async (drawn) => {
    const scope = scopeFor(drawn);
    const found = new Set<string>();
    for (const call of drawn.calls) {
      const [given, fresh] = [answer(scope, call), answer(scopeFor(drawn), call)];
      assert(
        given === fresh,
        `${JSON.stringify(call)} gave ${given}, and at first ${fresh}\n${JSON.stringify(drawn)}`,
      );
      const bound = (call.key === 'ref' && drawn.refChosen) || drawn.chosen;
      if (bound && call.type && call.type !== bound && given.startsWith('{'))
        found.add(`${drawn.lives[call.type]} case chosen over a bound one`);
    }
    return found;
  }),
);
