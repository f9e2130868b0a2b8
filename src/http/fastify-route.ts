// Finds a route's handlers in Fastify's private records. The public `onRoute` hook won't do: it misses
// not-found handlers, error handlers, and routes that follow an unawaited `register`.
import type { FastifyReply, FastifyRequest } from 'fastify';

export type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown;
export type ErrorHandler = (error: unknown, request: FastifyRequest, reply: FastifyReply) => unknown;

export interface RouteRecord {
  handler: Handler;
  readonly errorHandler?: ErrorHandlerRecord;
}

export interface ErrorHandlerRecord {
  func: ErrorHandler;
}

/** The record of the request's route, unless this version of Fastify keeps it elsewhere. */
export function routeOf(request: FastifyRequest): RouteRecord | undefined {
  const { handler } = request.routeOptions;
  return routesOn(request).find((route) => route.handler === handler);
}

/** The route, and the one that `reply.callNotFound()` switches to without running `onRequest` hooks again. */
export function withNotFoundRoute(route: RouteRecord): RouteRecord[] {
  return [route, ...routesOn(route)];
}

/** The user's error handlers for a route. Each one's prototype is the next to be tried. */
export function errorHandlersOf(route: RouteRecord): ErrorHandlerRecord[] {
  const chain: ErrorHandlerRecord[] = [];
  for (let record = route.errorHandler; record?.func; record = Object.getPrototypeOf(record)) {
    chain.push(record);
  }
  // The last is Fastify's default, which every app in the process shares.
  return chain.slice(0, -1);
}

function routesOn(owner: object): RouteRecord[] {
  return Object.getOwnPropertySymbols(owner)
    .map((symbol): Partial<RouteRecord> | undefined => Reflect.get(owner, symbol))
    .filter((record): record is RouteRecord => typeof record?.handler === 'function');
}
