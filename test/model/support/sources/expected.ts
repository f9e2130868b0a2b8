// What a chain must give: its layers of params, laid over each other by hand.
import { Connection, isFromScope, paramsOf, resultOf } from './chain.js';
import type { Call, Chain, Fields, Source, StepName } from './chain.js';

export const hasOneInstance = ({ life }: Chain) => life === 'singleton' || life === 'scoped';

/** A record shows at creation that it gives nothing but the case's name. */
const onlyChooses = (source?: Source) =>
  source?.form === 'record' && source.x === 'nothing' && source.y === 'nothing';

/** Leaves out the combinations to which the design gives no one meaning. */
export function tidied(drawn: Chain): Chain {
  const chain = structuredClone(drawn);
  const { entry, selector, ref, calls } = chain;
  for (const { params, source } of selector
    ? [entry]
    : [entry, ref, ...calls.map(({ params }) => ({ params, source: undefined }))])
    for (const layer of [params, source]) if (layer) layer.type = undefined;
  // What is further out may choose a singleton or scoped case, and give it nothing else.
  const hasSingleCases = selector && hasOneInstance(chain);
  if (hasSingleCases && ref.params) Object.assign(ref.params, { x: false, y: false });
  if (hasSingleCases && selector.params && selector.source?.type) selector.params.type = undefined;
  if (hasSingleCases && (selector.params?.type ?? selector.source?.type))
    for (const layer of [ref.params, ref.source]) if (layer) layer.type = undefined;
  for (const source of [
    ref.source,
    chain.life === 'singleton' && isFromScope(selector?.source) && selector?.source,
  ])
    if (hasSingleCases && source) Object.assign(source, { x: 'nothing', y: 'nothing', form: 'record' });
  for (const step of [entry, selector, ref])
    if (step?.source && !Object.keys(resultOf('', step.source)).length) step.source = undefined;
  if (!selector && hasOneInstance(chain) && !ref.source) ref.params = entry.source && ref.params;
  return chain;
}

/** The codes that creation must refuse it with one of. */
export function refusalsOf(chain: Chain): string[] {
  const { life, entry, selector, ref, refInChild } = chain;
  const codes = [];
  const refBinds = hasOneInstance(chain) && !selector && (ref.source || paramsOf('ref', ref.params));
  if (life === 'singleton' && (isFromScope(entry.source) || (refBinds && isFromScope(ref.source))))
    codes.push('CAPTIVE_DEPENDENCY');
  if (refBinds && (entry.source || paramsOf('entry', entry.params) || refInChild))
    codes.push('INVALID_PARAMS');
  return codes;
}

export interface Outcome {
  /** It must fail with one of these. */
  codes: string[];
  /** A request's object lay under other params, so it might not have leaked. */
  mayBeCaptive: boolean;
  name: string;
  /** Whether params name the case, or it is the default. */
  isNamed: boolean;
  params: Fields;
  sources: Source[];
}

export function outcomeOf(chain: Chain, { throughRef, scope, params }: Call): Outcome {
  const { life, selector } = chain;
  const layersOf = (name: StepName): Fields[] => {
    const { params, source } = chain[name]!;
    const result = Object.entries(source ? resultOf(name, source, scope) : {});
    return [
      paramsOf(name, params) ?? {},
      Object.fromEntries(result.filter(([, value]) => value !== undefined)),
    ];
  };
  // What a `ref` binds on a singleton or scoped entry holds for all who use that entry.
  const usesRef = throughRef || (hasOneInstance(chain) && !selector);
  const steps: StepName[] = [
    ...(selector ? ['selector' as const] : []),
    ...(usesRef ? ['ref' as const] : []),
  ];
  const merged = (some: StepName[]): Fields =>
    Object.assign({}, ...some.flatMap(layersOf), paramsOf('caller', params));
  const name = merged(steps).type ?? 'a';
  if (name === 'a') steps.unshift('entry');
  // As with bound `params`, those that name one singleton or scoped case don't reach another.
  const isCallers = life === 'singleton' && isFromScope(selector?.source);
  const binds = !isCallers && !onlyChooses(selector?.source);
  const named = (binds ? selector?.source?.type : undefined) ?? selector?.params?.type;
  const isForAnother = (step: StepName) =>
    step === 'selector' && hasOneInstance(chain) && (named ?? name) !== name;
  const { type: _type, ...fields } = merged(steps.filter((step) => !isForAnother(step)));

  const fromScope = steps.filter((step) => isFromScope(chain[step]!.source));
  const leaks = fromScope
    .flatMap((step) => Object.values(layersOf(step)[1]!))
    .filter((value) => life === 'flyweight' && value instanceof Connection);
  const codes = [];
  if (scope === 2 && (fromScope.length || /^scoped/.test(life))) codes.push('SCOPE_REQUIRED');
  if (Object.values(fields).includes('invalid')) codes.push('INVALID_PARAMS');
  if (hasOneInstance(chain) && (params?.x || params?.y)) codes.push('INVALID_PARAMS');
  if (Object.values(fields).some((value) => leaks.includes(value))) codes.push('CAPTIVE_DEPENDENCY');
  const sources = steps.flatMap((step) => chain[step]!.source ?? []);
  return {
    codes,
    mayBeCaptive: leaks.length > 0,
    name,
    isNamed: !!merged(steps).type,
    params: fields,
    sources,
  };
}
