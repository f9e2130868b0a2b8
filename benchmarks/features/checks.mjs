/** The checks that rows are made of. Each takes `(run, input)`, where `run(input)` awaits one operation. */
import assert from 'node:assert/strict';

const itself = (result) => result;

/** The result has the classes and fields of `expected(input)`. */
const gives = (expected) => async (run, input) => assert.deepEqual(await run(input), expected(input));

/** Two operations give two objects. The second has a copy of the input, so identity can't serve as a key. */
export const renews = (part) => async (run, input) =>
  assert.notEqual(part(await run(input)), part(await run(structuredClone(input))), 'an object was reused');

/** Two operations with equal inputs give one object. */
export const reuses = (part) => async (run, input) =>
  assert.equal(part(await run(input)), part(await run(structuredClone(input))), 'an object was built twice');

export const every =
  (...checks) =>
  async (run, input) => {
    for (const check of checks) await check(run, input);
  };

/** Each operation makes a new object like `expected(input)`. */
export const builds = (expected, ...more) => every(gives(expected), renews(itself), ...more);

/** Equal inputs give one object like `expected(input)`. */
export const caches = (expected, ...more) => every(gives(expected), reuses(itself), ...more);

/** The operation fails because its schema refuses `input`, and for no other reason. */
export function refuses(run, input) {
  const isRefusal = ({ name, code }) => name === 'ZodError' || /^INVALID_(PARAMS|INPUT)$/.test(code);
  return assert.rejects(run(input), isRefusal, 'invalid params were not refused by a schema');
}
