// `paramsFrom`: what a source's result adds to the params, and how messages name a source.
import { quote } from '../errors/wording.js';
import { labelOf, type Node } from '../graph/node.js';
import { failure, type Failure } from '../outcomes/failure.js';
import { isObject, isPlain, namesOf, without } from '../params/fields.js';
import { expand, type Route } from './route.js';

/** Gives the instance of a source of `owner`, or a `Pending`. */
export type ReadSource = (source: Node, owner: Node) => unknown;

/** A source that has been read. Its result then travels with the caller's params. */
export interface Read {
  readonly route: Route;
  layer: unknown;
  /** What the caller gave, without any source's result. */
  readonly caller: unknown;
  /** Set if the source called `current()`. `perhaps` until a second read shows if the result depends on the scope. */
  usedScope?: 'perhaps' | 'yes' | undefined;
  /** The layer was read in a request, and only looks like the layer with no scope. A singleton must read it again. */
  isStandIn?: boolean;
}

/** The sources that have been read on a route, outermost first. */
export type Reads = readonly Read[] | undefined;

export function isFromScope({ route, usedScope }: Read): boolean {
  return route.fromScope || usedScope !== undefined;
}

/** The layer of params in a source's result. It is merged over the node's own `params`. */
export function layerOf({ node }: Route, result: unknown): unknown {
  let layer = expand(node, result);
  const { params } = node.settings;
  if (isPlain(layer)) {
    const fields = layer;
    for (const name in fields) if (fields[name] === undefined) layer = without(layer, [name]) ?? {};
  }
  if (layer === undefined || params === undefined || (isPlain(layer) && isPlain(expand(node, params))))
    return layer;
  const text = `${sourceLabel(node.paramsSource!)} gave ${quote(isObject(result) ? result : typeof result)}, which can't be merged with the "params" of ${labelOf(node)}.`;
  throw failure('INVALID_PARAMS', node, text, 'Both must be plain objects.');
}

/** Data that holds no object of a request's: primitives, dates, and lists and plain objects of those. */
export function isPlainData(value: unknown): boolean {
  return !isObject(value) || !objectsIn(value, Reflect.get).length;
}

/** The objects within `data` that aren't plain data. */
export function objectsIn(data: unknown, read: (part: object, name: PropertyKey) => unknown): object[] {
  const objects: object[] = [];
  const parts = new Set([data]);
  for (const part of parts) {
    if (!isObject(part)) continue;
    if (Array.isArray(part) || isPlain(part) || Object.prototype.toString.call(part) === '[object Date]')
      for (const name of namesOf(part)) parts.add(read(part, name));
    else objects.push(part);
  }
  return objects;
}

/** Whether two readings of a source show the same fields and values. Objects and functions may be new each time. */
export function looksAlike(one: unknown, other: unknown): boolean {
  const seen = new Set<unknown>();
  const pairs = [[one, other]];
  for (const [a, b] of pairs) {
    if (Object.is(a, b) || seen.has(a)) continue;
    if (!isObject(a) || !isObject(b) || namesOf(a).length !== namesOf(b).length) return false;
    seen.add(a);
    for (const name of namesOf(a)) pairs.push([Reflect.get(a, name), Reflect.get(b, name)]);
  }
  return true;
}

/** The failure for a shared flyweight that would pass one request's objects to the next. */
export function leak(flyweight: Node, { route }: Read): Failure {
  const text = `flyweight ${labelOf(flyweight)} is shared, and its params from ${sourceLabel(route.node.paramsSource!)} are not plain data.`;
  const remedy = 'Take only an id, with field(), or make it a flyweight({ scoped: true }).';
  return failure('CAPTIVE_DEPENDENCY', flyweight, text, remedy);
}

export function nestedLeak(flyweight: Node, { route }: Read): Failure {
  const text = `flyweight ${labelOf(flyweight)} is shared, and its nested ${labelOf(route.node)} takes params from the current scope.`;
  return failure('CAPTIVE_DEPENDENCY', flyweight, text, 'Make it a flyweight({ scoped: true }).');
}

/** The sources on a route that may give `field`, or all of them if it is `undefined`. */
export function sourcesFor({ sources }: Route, field: PropertyKey | undefined): Node[] {
  return sources.flatMap(({ node }) => {
    const source = node.paramsSource!;
    if (source.kind !== 'record') return source;
    return source.deps.filter((_, at) => field === undefined || source.target[at] === field);
  });
}

/** `"config.payments"` */
export function sourceLabel(source: Node): string {
  if (source.kind === 'record') return source.deps.map(sourceLabel).join(' and ');
  if (source.kind !== 'field') return labelOf(source);
  return quote([source.deps[0]!.key, ...source.target].map(String).join('.'));
}
