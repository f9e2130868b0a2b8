// Work that may have to wait for a schema. `loadContainer` waits, but an emitted module is synchronous.

/** Yields each promise that it would wait for, and is resumed with that promise's result. */
export type Waitable<Result> = Generator<Promise<unknown>, Result, unknown>;

export async function waitingFor<Result>(work: Waitable<Result>): Promise<Result> {
  let state = work.next();
  while (!state.done) {
    state = await state.value.then(
      (result) => work.next(result),
      (error: unknown) => work.throw(error),
    );
  }
  return state.value;
}

/** Each promise gives `undefined`, as if its schema had not been asked. */
export function withoutWaiting<Result>(work: Waitable<Result>): Result {
  let state = work.next();
  for (; !state.done; state = work.next(undefined)) state.value.catch(() => {});
  return state.value;
}
