// Finds the ways from a key to singleton and scoped nodes, for every case that a caller can choose.
import type { Route } from '../../binding/route.js';
import { partialCaseName } from '../../config/params/destination.js';
import { reachable } from '../../graph/walk.js';
import { fieldOf, type Fields } from '../../params/fields.js';

export interface Way {
  readonly route: Route;
  /** The fields by which the caller chose cases. */
  readonly given: Fields | undefined;
  /** The last step, if any, whose case the registry leaves to the caller or to a `paramsFrom`. */
  readonly lastOpen: Route | undefined;
}

/** Selectors that share their cases can have exponentially many ways. A warning may miss the rest. */
const MAX_STEPS = 10_000;

/** @param hasCaller false for the route that builds a singleton or scoped node, which only bound params take */
export function waysFrom(start: Route, hasCaller: boolean): Way[] {
  const ways: Way[] = [{ route: start, given: undefined, lastOpen: undefined }];
  let count = 0;
  const all = reachable(ways, (way) => {
    const onward = count < MAX_STEPS ? waysAfter(way, hasCaller) : [];
    count += onward.length;
    return onward;
  });
  return [...all].filter(({ route }) => route.step === 'single');
}

function waysAfter(way: Way, hasCaller: boolean): Way[] {
  const { route, given } = way;
  if (route.step !== 'choose') return route.onward().map(([, next]) => ({ ...way, route: next }));
  const { by, outer, preset } = route;
  const name = partialCaseName(route, given);
  const named = route.case(name);
  // A selector's own params are only defaults for its callers. A `ref` that names a case means that case.
  const isNamed =
    typeof by === 'string'
      ? fieldOf(route.overLayer(undefined, given), by) !== undefined
      : outer !== undefined && name !== undefined && named !== undefined;
  if (!hasCaller || isNamed) return named ? [{ ...way, route: named }] : [];
  const chosen = route.onward().map(([choice, next]) => ({
    route: next,
    given: typeof by === 'string' ? { ...given, [by]: choice } : given,
    lastOpen: route,
  }));
  const isDefault = named && name === undefined && preset !== undefined;
  return isDefault ? [...chosen, { route: named, given, lastOpen: route }] : chosen;
}
