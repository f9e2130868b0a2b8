// Tells when a response is over on Bun, without changing how Bun sends it.
// Bun works out Content-Type, Content-Length and the answer to a Range request as it sends a body that is
// in memory or in a file. It can't for a stream put in that body's place, so such a body must stay as it is.

interface Bun {
  inspect(value: unknown): string;
}

/**
 * On Bun, calls `done` once a body in memory or in a file has no more need of the scope. Returns false, and
 * never calls `done`, for any other body or runtime.
 */
export function afterBunResponse(response: Response, done: () => void): boolean {
  const { Bun: bun } = globalThis as { Bun?: Bun };
  const kind = bun && kindOfBody(bun, response);
  if (kind === 'file') afterFileIsOpened(response, done);
  if (kind === 'memory') done();
  return kind !== undefined;
}

/**
 * Only the text that Bun prints tells one kind of body from another. It is asked about a copy, which shows
 * the kind even after middleware has read `body`. Printing the original would also change its status, if it
 * is a slice of a file.
 */
function kindOfBody(bun: Bun, response: Response): 'memory' | 'file' | undefined {
  let copy: Response;
  try {
    copy = response.clone();
  } catch {
    // The body is already being read.
    return undefined;
  }
  const printed = bun.inspect(copy);
  if (/^ {2}(Blob|File) \(/m.test(printed)) return 'memory';
  if (/^ {2}FileRef \(/m.test(printed)) return 'file';
  // Left open, the copy of a stream would keep every chunk, and keep the original stream from being cancelled.
  copy.body?.cancel().catch(() => {});
  return undefined;
}

/** A disposer may delete the file, so it has to wait until Bun has the file open. */
function afterFileIsOpened(response: Response, done: () => void): void {
  // Bun takes the body first, and opens the file later in the same turn of the event loop.
  const afterThisTurn = (): void => void setTimeout(done);
  // Try a dummy stream first. Older versions can't watch, and once `body` is read they send a whole file for a slice.
  if (watch(new ReadableStream(), () => {})) watch(response.body, afterThisTurn);
  else afterThisTurn();
}

/** Calls `done` when a stream closes, without reading it. Returns false on older versions of Bun, which can't. */
function watch(stream: unknown, done: () => void): boolean {
  try {
    // An import would break bundles for the runtimes that lack this module.
    process.getBuiltinModule('node:stream').finished(stream as NodeJS.ReadableStream, done);
    return true;
  } catch {
    return false;
  }
}
