// Tells when a fetch-style response is over, so that its scope can close.
import { afterBunResponse } from './bun-response.js';

/**
 * Calls `done` when a fetch-style response has been read, fails or is aborted. That takes watching the body,
 * so this may return another response, to be sent instead.
 */
export function afterWebResponse(
  request: Request,
  response: Response,
  done: () => void,
): Response | undefined {
  const { signal } = request;
  const finish = (): void => {
    signal.removeEventListener('abort', finish);
    done();
  };
  signal.addEventListener('abort', finish);
  // Nobody reads the body of an answer to HEAD.
  const wanted = request.method !== 'HEAD' && !signal.aborted;
  // This comes first because some versions of Bun forget a body's type as soon as `body` is read.
  if (wanted && afterBunResponse(response, finish)) return undefined;
  if (!wanted || !response.body || response.body.locked) {
    finish();
    return undefined;
  }
  const reader = response.body.getReader();
  let cancelled = false;

  const body = new ReadableStream(
    {
      async pull(controller) {
        try {
          const chunk = await reader.read();
          // Cancelling ends a waiting read at once, while the original stream may still be cleaning up.
          if (cancelled) return;
          if (!chunk.done) return controller.enqueue(chunk.value);
          controller.close();
        } catch (error) {
          controller.error(error);
        }
        finish();
      },
      cancel(reason) {
        cancelled = true;
        return reader.cancel(reason).finally(finish);
      },
    },
    // Reading one chunk ahead finds the end of a text or JSON body even if nobody reads it.
    { highWaterMark: 2 },
  );
  return new Response(body, response);
}
