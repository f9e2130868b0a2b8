// Binds the fields that `nested` markers read. Each holds another key's params, or a list or record of params.
import { MAX_PARAMS_DEPTH } from '../errors/limits.js';
import type { Node } from '../graph/node.js';
import { after, gather, type Pending } from '../outcomes/pending.js';
import { Oversized } from '../params/cache-key.js';
import { fieldOf, isPlain, namesOf } from '../params/fields.js';
import { Bindings } from './bindings.js';
import { Call, type Child } from './call.js';
import type { Nesting } from './refusal.js';
import { selectorOf, type Route } from './route.js';

/** What this file needs of the binder that calls it. */
export interface NestedBinder {
  readonly bindings: Bindings;
  visit(route: Route, given: unknown, nesting: Nesting): Call | Pending;
  complain(
    route: Route,
    nesting: Nesting | undefined,
    by: 'schema',
    message: string,
    at: PropertyKey[],
  ): Call;
}

/** Generated code that does what `binder.visit` would for one route. */
export type CompiledSteps = (binder: NestedBinder, given: unknown, nesting: Nesting) => Call | Pending;

/** The compiler adds code here for the `nested` fields of a hot plan. */
export const compiledSteps: WeakMap<Route, CompiledSteps> = /* @__PURE__ */ new WeakMap();

export function bindNested(
  binder: NestedBinder,
  route: Route,
  readers: Node['readers'],
  params: unknown,
  outer: Nesting | undefined,
): Child[] | Pending {
  const depth = (outer?.depth ?? 0) + 1;
  const children = readers.map((marker) => {
    const { inner, target: field } = marker;
    const data = inner && fieldOf(params, field);
    // A selector would take `null` for params that name no case, and build its default.
    const isNothing = (item: unknown): item is null => item === null && selectorOf(inner!) !== undefined;
    if (data === undefined || isNothing(data)) return data;
    const start = binder.bindings.route(inner!);
    const code = compiledSteps.get(start);
    const visit = (item: unknown, index?: PropertyKey): Call | Pending => {
      if (depth >= MAX_PARAMS_DEPTH) throw new Oversized();
      const nesting = { route, outer, depth, field, index };
      return code ? code(binder, item, nesting) : binder.visit(start, item, nesting);
    };
    if (marker.settings.keyed) {
      if (!isPlain(data))
        return binder.complain(route, outer, 'schema', 'Expected a record of params.', [field]);
      const names = namesOf(data);
      const calls = gather(names.map((name) => (isNothing(data[name]) ? null : visit(data[name], name))));
      return after(calls, (ready) => ({ names, calls: ready }));
    }
    // Spreading fills the holes of a sparse list.
    return Array.isArray(data) ? gather([...data].map(visit)) : visit(data);
  });
  return gather<Child>(children);
}
