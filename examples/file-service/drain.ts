import type { Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Returns a function that waits, for at most `graceMs`, until every response has been sent in full.
 * `server.close()` alone won't do: it drops a response that has ended but is still being flushed to a slow
 * client, and it waits for the keep-alive timeout of a connection that was busy.
 */
export function drainer(server: Server, graceMs: number): () => Promise<void> {
  // A connection answers in order, so its latest response speaks for all of them.
  const latest = new Map<Socket, ServerResponse>();
  server.on('connection', (socket) => socket.once('close', () => latest.delete(socket)));
  server.on('request', (request, response) => latest.set(request.socket, response));

  return async () => {
    const deadline = Date.now() + graceMs;
    const isBusy = (): boolean => [...latest.values()].some((response) => !response.writableFinished);
    while (isBusy() && Date.now() < deadline) await sleep(20);
  };
}
