// For the cases that are written out by hand.
import { setImmediate } from 'node:timers/promises';

export function gate() {
  let open!: () => void;
  let fail!: () => void;
  const passed = new Promise<void>((resolve, reject) => {
    open = resolve;
    fail = () => reject(new Error('down'));
  });
  return { passed, open, fail };
}

export function resources(...names: string[]) {
  const closed: string[] = [];
  const classes = names.map(
    (name) =>
      class {
        constructor(..._deps: unknown[]) {}
        [Symbol.dispose]() {
          closed.push(name);
        }
      },
  );
  return { closed, classes };
}

/** What the promise comes to without any further event. */
export const outcomeOf = (promise: Promise<unknown>) =>
  Promise.race([
    promise.then(
      () => 'fulfilled',
      (error) => error,
    ),
    setImmediate('pending'),
  ]);
