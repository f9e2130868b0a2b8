import { expect } from 'vitest';
import { rejected } from './errors.js';
import { tick } from './timing.js';

/** Calls `start` or `dispose`, lets it get as far as it can, and aborts it. Gives the error. */
export async function aborting(target, method) {
  const controller = new AbortController();
  const outcome = rejected(target[method]({ signal: controller.signal }));
  await tick();
  controller.abort(new Error('time is up'));
  const error = await outcome;
  expect(error.code).toBe('ABORTED');
  return error;
}
