// Keeps a request's scope open while its handlers run. No Fastify hook runs when a handler finishes after
// an abort or an early reply, so handlers are wrapped.
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isObject } from '../params/fields.js';
import {
  errorHandlersOf,
  routeOf,
  withNotFoundRoute,
  type ErrorHandler,
  type Handler,
} from './fastify-route.js';
import type { ScopeHold } from './scope-hold.js';

/** A request has one hold for each context above its route that registers the plugin. */
const holds = new WeakMap<FastifyRequest, readonly ScopeHold[]>();
const wrappedRecords = new WeakSet<object>();

/** Has each handler that comes to run for the request keep the scope open until it has finished. */
export function retainDuringHandlers(request: FastifyRequest, hold: ScopeHold): void {
  holds.set(request, [...holdsOf(request), hold]);
  const route = routeOf(request);
  if (!route) {
    request.log.warn("this version of Fastify hides the route, so its scope won't wait for the handler");
  } else if (!wrappedRecords.has(route)) {
    for (const record of withNotFoundRoute(route)) {
      wrappedRecords.add(record);
      record.handler = wrapHandler(record.handler);
      for (const errorRecord of errorHandlersOf(record)) {
        if (wrappedRecords.has(errorRecord)) continue;
        wrappedRecords.add(errorRecord);
        errorRecord.func = wrapErrorHandler(errorRecord.func);
      }
    }
  }
}

function holdsOf(request: FastifyRequest): readonly ScopeHold[] {
  return holds.get(request) ?? [];
}

function wrapHandler(handler: Handler): Handler {
  return (request, reply) => {
    // The client left during a hook, so the scope is disposed already.
    if (holdsOf(request).some((hold) => hold.ended)) return undefined;
    return retainDuring(() => handler(request, reply), request, reply);
  };
}

function wrapErrorHandler(handler: ErrorHandler): ErrorHandler {
  return (error, request, reply) => retainDuring(() => handler(error, request, reply), request, reply);
}

function retainDuring(run: () => unknown, request: FastifyRequest, reply: FastifyReply): unknown {
  const releases = holdsOf(request).map((hold) => hold.retain());
  if (!releases.length) return run();
  const release = (): void => releases.forEach((releaseOne) => releaseOne());
  let running: Promise<unknown> | undefined;
  try {
    const result = run();
    // A reply is a thenable too, but it stands for the response, which retains the scope itself.
    if (result === reply || !isObject(result) || !('then' in result)) return result;
    running = Promise.resolve(result);
    // This releases one microtask after Fastify sees a rejection. By then the error handler has retained the scope.
    void Promise.allSettled([running]).then(release);
    return running;
  } finally {
    if (!running) release();
  }
}
