// No Fastify hook runs when a handler finishes after an abort or an early reply, so handlers are wrapped.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isObject } from '../params/fields.js';
import type { Lease } from './lease.js';

type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown;

const leases = new WeakMap<FastifyRequest, Lease>();
const wrappers = new WeakSet<Handler>();

/** Has the request's handler, when it comes to run, keep the scope open until it has finished. */
export function holdDuringHandler(request: FastifyRequest, lease: Lease): void {
  leases.set(request, lease);
  const { handler } = request.routeOptions;
  if (wrappers.has(handler)) return;
  const route = routeRecord(request, handler);
  if (route) wrappers.add((route.handler = holding(handler)));
  else request.log.warn("this version of Fastify hides the route, so its scope won't wait for the handler");
}

/**
 * Fastify's own record of the route, which it keeps on the request under a private symbol. The public
 * `onRoute` hook won't do: it misses not-found handlers, and routes that follow an unawaited `register`.
 */
function routeRecord(request: FastifyRequest, handler: Handler): { handler: Handler } | undefined {
  return Object.getOwnPropertySymbols(request)
    .map((symbol) => Reflect.get(request, symbol) as { handler: Handler } | undefined)
    .find((record) => record?.handler === handler);
}

function holding(handler: Handler): Handler {
  return (request, reply) => {
    const lease = leases.get(request);
    if (!lease) return handler(request, reply);
    // The client left during a hook, and the scope went with it.
    if (lease.ended) return undefined;
    const release = lease.hold();
    let running: Promise<unknown> | undefined;
    try {
      const result = handler(request, reply);
      // A reply is a thenable too, but it stands for the response, which has its own hold.
      if (result === reply || !isObject(result) || !('then' in result)) return result;
      return (running = Promise.resolve(result).finally(release));
    } finally {
      if (!running) release();
    }
  };
}
