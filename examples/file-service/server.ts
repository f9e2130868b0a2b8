import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { buildApp, type AppDeps } from './app.js';

export class Server {
  static schema = z.object({ host: z.string(), port: z.int().min(0).max(65_535) });

  readonly app: FastifyInstance;

  constructor(
    deps: AppDeps,
    private readonly address: z.output<typeof Server.schema>,
  ) {
    this.app = buildApp(deps);
    // A connection answers in order, so its latest response speaks for all of them.
    const latest = new Map<Socket, ServerResponse>();
    this.app.server.on('connection', (socket) => socket.once('close', () => latest.delete(socket)));
    this.app.server.on('request', (request, response) => latest.set(request.socket, response));
    // Closing alone would drop a response that is still being flushed to a slow client.
    this.app.addHook('preClose', async () => {
      while ([...latest.values()].some((response) => !response.writableFinished)) await sleep(20);
    });
  }

  listen = () => this.app.listen(this.address);
  /** Answers new requests with 503, runs the `preClose` hooks, and then drops the idle connections. */
  drain = () => this.app.close();
  /** Past the deadline, this cuts off what `drain` is still waiting for. */
  cutOff = () => this.app.server.closeAllConnections();
}
