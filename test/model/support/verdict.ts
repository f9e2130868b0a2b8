// The model of creation: which registries are broken, and how.
import {
  bindingsOf,
  builds,
  depsOf,
  isHeld,
  isLazy,
  isScoped,
  routesOf,
  targetsOf,
  withCases,
} from './specs.js';
import type { Params, Spec, Specs } from './specs.js';

/** An entry as it is reached: with these params, or with any, as through `lazy`. */
interface Use {
  spec: Spec;
  params: Params | 'any';
}

/** The problems that creation must find, and those that the design leaves it free to. */
export function verdictOn(specs: Specs) {
  const all = withCases(specs);
  const must = new Set<string>();
  const may = new Set<string>();

  for (const spec of all) {
    const needed = depsOf(spec).filter(({ kind }) => !['optional', 'all', 'scopes'].includes(kind));
    if (spec.target === 'unknown' || needed.some(({ to }) => to === 'unknown')) must.add('UNKNOWN_KEY');

    const plain: Use = { spec, params: {} };
    const needs = search(plain, (use) => next(specs, use, false));
    if (needs.some((use) => use.spec === spec && !Object.keys(use.params).length)) must.add('CYCLE');
    if (needs.some((use) => use.spec === spec)) may.add('CYCLE');
    // Aliases that loop only through a case that nothing has chosen yet.
    const aliases = search(plain, (use) => routesOf(specs, use.spec).map((to) => ({ spec: to, params: {} })));
    if (aliases.some((use) => use.spec === spec)) may.add('CYCLE');
    if (needs.some(({ spec, params }) => spec.schema && params !== 'any' && params.n === -1))
      must.add('INVALID_PARAMS');
    if (isHeld(spec) && builds(spec) && new Set(bindingsOf(specs, spec)).size > 1) must.add('INVALID_PARAMS');

    if (spec.life === 'transient' || isScoped(spec)) continue;
    const keeps = (params: Use['params']) =>
      search({ spec, params }, (use) => next(specs, use, true)).some((use) => isScoped(use.spec));
    if (keeps(isHeld(spec) ? {} : 'any')) must.add('CAPTIVE_DEPENDENCY');
    // A case's params aren't settled until something chooses it.
    if (!specs.has(spec.label) || spec.kind === 'named' || must.size)
      if (keeps('any')) may.add('CAPTIVE_DEPENDENCY');
  }
  return { must, may: new Set([...must, ...may]) };
}

function next(specs: Specs, { spec, params }: Use, throughLazy: boolean): Use[] {
  const uses = depsOf(spec).flatMap((dep): Use[] => {
    const later = isLazy(dep) || dep.kind === 'nested';
    if (later && !(isLazy(dep) ? throughLazy : params === 'any')) return [];
    return targetsOf(specs, dep).map((to) => ({ spec: to, params: later ? 'any' : {} }));
  });
  if (params === 'any') uses.push(...routesOf(specs, spec).map((to) => ({ spec: to, params })));
  else if (spec.cases) uses.push({ spec: spec.cases[params[spec.label] === 'b' ? 1 : 0]!, params });
  else for (const to of routesOf(specs, spec)) uses.push({ spec: to, params: { ...spec.params, ...params } });
  return uses.map((use) => (isHeld(use.spec) ? { spec: use.spec, params: {} } : use));
}

/** What `start` leads to in one step or more. */
function search(start: Use, step: (use: Use) => Use[]): Use[] {
  const found = new Map<string, Use>();
  const add = (use: Use) => found.set(use.spec.label + JSON.stringify(use.params), use);
  step(start).forEach(add);
  for (const use of found.values()) step(use).forEach(add);
  return [...found.values()];
}
