import { ContainerError, createContainer } from 'classwright';
import { expect } from 'vitest';

function checked(error) {
  expect(error).toBeInstanceOf(ContainerError);
  return error;
}

/** The `ContainerError` that `action` throws. */
export function thrown(action) {
  try {
    action();
  } catch (error) {
    return checked(error);
  }
  return expect.unreachable('Nothing was thrown.');
}

/** The `ContainerError` that `promise` rejects with. */
export function rejected(promise) {
  return promise.then(() => expect.unreachable('The promise was fulfilled.'), checked);
}

/** The problems for which creation refuses the registry. */
export function problems(registry, options?) {
  const error = thrown(() => createContainer(registry, options));
  expect(error.code).toBe('INVALID_REGISTRY');
  return error.problems;
}

/** The only problem with the registry. */
export function problem(registry, options?) {
  const found = problems(registry, options);
  expect(found, found.map(({ message }) => message).join('\n')).toHaveLength(1);
  return found[0];
}

/** A code with its whole message, for pinning both at once. */
export const shown = ({ code, message }) => `${code}: ${message}`;
