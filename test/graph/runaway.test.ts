// Apart from the other limits, so that the stack fills before anything has run the code that words errors.
import { createContainer, factory } from 'classwright';
import { expect, test } from 'vitest';
import { thrown } from '../support/errors.js';

test('a factory that resolves itself through the container is refused', () => {
  const container = createContainer({ a: factory(() => container.resolve('a')) });
  expect(['LIMIT_EXCEEDED', 'CYCLE']).toContain(thrown(() => container.resolve('a')).code);
});

test('a singleton that does so is a cycle', () => {
  const container = createContainer({ a: factory(() => container.resolve('a'), { lifetime: 'singleton' }) });
  expect(thrown(() => container.resolve('a'))).toMatchObject({ code: 'CYCLE', path: ['a', 'a'] });
});

test("a constructor's own endless recursion is its own fault", () => {
  const endless = () => endless() + 1;
  const error = thrown(() => createContainer({ a: factory(endless) }).resolve('a'));
  expect(error).toMatchObject({ code: 'CONSTRUCTION_FAILED', cause: expect.any(RangeError) });
});
