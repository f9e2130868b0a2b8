// Tells when a Node response is over, so that its scope can close.
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';

export type NodeResponse = ServerResponse | Http2ServerResponse;

/** Calls `done`, perhaps more than once, when a response ends, fails or is aborted. If it has, at once. */
export function afterNodeResponse(response: NodeResponse, done: () => void): void {
  if ('stream' in response && response.req.httpVersionMajor === 2) {
    if (response.stream.destroyed) done();
    else response.stream.once('close', done);
    return;
  }
  const { socket } = response.req;
  if (response.destroyed || socket?.destroyed) return done();
  // The stand-in responses of serverless hosts finish and never close.
  response.once('finish', done).once('close', done);
  if (socket && !response.socket) {
    const queued = queuedOn(socket).add(done);
    response.once('socket', () => queued.delete(done));
  }
}

const queues = new WeakMap<Socket, Set<() => void>>();

/** Node tells a pipelined response nothing if the connection drops before its turn. So those of a socket share a listener on it. */
function queuedOn(socket: Socket): Set<() => void> {
  const known = queues.get(socket);
  if (known) return known;
  const queued = new Set<() => void>();
  queues.set(socket, queued);
  socket.once('close', () => queued.forEach((done) => done()));
  return queued;
}
