// Work that may have to wait for a schema. A load waits, and an emitted module can't.

/** Yields each promise that it would wait for, and is given its result. */
export type Steps<Result> = Generator<Promise<unknown>, Result, unknown>;

export async function waitingFor<Result>(steps: Steps<Result>): Promise<Result> {
  let step = steps.next();
  while (!step.done) {
    step = await step.value.then(
      (result) => steps.next(result),
      (error: unknown) => steps.throw(error),
    );
  }
  return step.value;
}

/** Each promise gives `undefined`, as if its schema had not been asked. */
export function withoutWaiting<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  for (; !step.done; step = steps.next(undefined)) step.value.catch(() => {});
  return step.value;
}
