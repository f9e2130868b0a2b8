/** A promise that the test settles, to decide the order of async steps. */
export function gate() {
  let open, fail;
  const promise = new Promise((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { promise, open, fail };
}

/** Lets all the work that can go on do so. */
export const tick = () => new Promise((resolve) => setImmediate(resolve));

/** The rejections that nobody handled while `action` ran. */
export async function unhandledDuring(action) {
  const reasons = [];
  const note = (reason) => reasons.push(reason);
  process.on('unhandledRejection', note);
  try {
    await action();
    await tick();
  } finally {
    process.off('unhandledRejection', note);
  }
  return reasons;
}

/** Whether the promise has settled once no more work can go on. */
export function settles(promise) {
  const yes = () => true;
  return Promise.race([promise.then(yes, yes), tick().then(() => false)]);
}

/** How many of the `WeakRef`s outlive collection. A target stays alive to the end of the turn that read it. */
// V8's optimiser holds objects while it works in the background, which takes several rounds on a busy machine.
export async function survivors(refs) {
  let alive = refs.length;
  for (let round = 0; round < 20 && alive; round++) {
    await tick();
    gc();
    alive = refs.filter((ref) => ref.deref()).length;
  }
  return alive;
}
