import { createContainer, input, value } from 'classwright';
import { expect, test } from 'vitest';
import { problem, thrown } from '../support/errors.js';

test('an input given as value() is refused', () => {
  const container = createContainer({ user: input() });
  expect(thrown(() => container.createScope({ user: value('ada') }))).toMatchObject({
    code: 'INVALID_PARAMS',
    path: ['user'],
    message: 'input "user" was given a value() definition.\nPass the value itself.',
  });
});

test('input without its call is refused at creation', () => {
  expect(problem({ user: input }).message).toBe('"user" is the function input. Call it: input().');
});
