// Finds the ways from a key to singleton and scoped nodes, for every case that a caller can choose.
import { expand, type Route } from '../../binding/route.js';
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

/** No case has this name, so it leads to a fallback. */
const UNKNOWN = Symbol('unknown');

/** @param hasCaller false for the route that builds a singleton or scoped node, which only bound params take */
export function waysFrom(start: Route, hasCaller: boolean): Way[] {
  const ways: Way[] = [{ route: start, given: undefined, lastOpen: undefined }];
  for (const way of ways) {
    if (ways.length > MAX_STEPS) break;
    const { route } = way;
    if (route.step === 'pass') ways.push({ ...way, route: route.next() });
    if (route.step === 'choose') for (const onward of casesAfter(way, hasCaller)) ways.push(onward);
  }
  return ways.filter(({ route }) => route.step === 'single');
}

function casesAfter(way: Way, hasCaller: boolean): Way[] {
  const { route, given } = way;
  const { node, by, outer } = route;
  const name = boundName(way);
  // A selector's own params are only defaults for its callers. A `ref` that names a case means that case.
  const isNamed =
    typeof by === 'string'
      ? (fieldOf(given, by) ?? fieldOf(expand(node, outer), by)) !== undefined
      : outer !== undefined && name !== undefined;
  const named = route.case(name);
  if (!hasCaller || (isNamed && (named || typeof by === 'string')))
    return named ? [{ ...way, route: named }] : [];
  const names = [
    ...node.cases!.keys(),
    UNKNOWN,
    ...(name === undefined && route.preset !== undefined ? [undefined] : []),
  ];
  return names.flatMap((chosen) => {
    const onward = route.case(chosen);
    const fields = typeof by === 'string' && chosen !== undefined ? { ...given, [by]: chosen } : given;
    return onward ? { route: onward, given: fields, lastOpen: route } : [];
  });
}

function boundName({ route, given }: Way): unknown {
  try {
    return route.bound === undefined && given === undefined ? undefined : route.caseName(given);
  } catch {
    // A `by` function may well throw on partial params.
    return undefined;
  }
}
