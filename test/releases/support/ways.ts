// The ways that params can take through a program's registries. Corrections use them to say where they apply.
import { fieldOf, type Definition, type Dep, type Params, type Program, type Step } from './program.js';

/** A definition, where it stands in a container. */
export interface Place extends Definition {
  /** What the ids of its instances begin with. */
  name: string;
  /** The variable of the container that registers it. */
  container: string;
  /** Its key, unless it is written inline. */
  key?: string;
  /** On a way, the name of the case that it is. A fallback has none. */
  caseName?: string;
}

/** From an entry or an inline dep, through refs and cases, to a class, a factory, a value or an input. */
export type Way = Place[];

type Entries = Record<string, Place>;

function registered({ as, on, registry, plugins = [] }: Step): Entries {
  const entries: Entries = {};
  const add = (given: Step['registry'], prefix: string) => {
    for (const [key, it] of Object.entries(given ?? {})) {
      entries[key] = { ...it, key, name: prefix + key, container: as! };
    }
  };
  add(registry, on ? `${as}:` : '');
  plugins.forEach(({ replaces }, index) => add(replaces, `${as}Plugin${index}:`));
  for (const [key, cases] of plugins.flatMap((plugin) => Object.entries(plugin.cases ?? {}))) {
    if (entries[key]?.cases) entries[key].cases = { ...entries[key].cases, ...cases };
  }
  return entries;
}

/** By container, the entries that it can name. */
function containersOf(program: Program) {
  const containers: Record<string, Entries> = {};
  for (const step of program.filter(({ registry }) => registry)) {
    const inherited = Object.entries(containers[step.on!] ?? {}).map(([key, place]) => {
      const isCopied = step.call === 'override' && place.container === step.on;
      return [key, isCopied ? { ...place, container: step.as } : place];
    });
    const entries: Entries = (containers[step.as!] = {
      ...Object.fromEntries(inherited),
      ...registered(step),
    });
    for (const [key, place] of Object.entries(entries)) {
      const replaced = step.call === 'override' && containers[step.on!]![key];
      if (replaced) place.lifetime ??= replaced.lifetime;
    }
  }
  return containers;
}

export function waysOf(program: Program): Way[] {
  const containers = containersOf(program);
  const inline = (it: Definition, { name, container }: Place, part: unknown): Place => ({
    ...it,
    name: `${name}.${part}`,
    container,
  });

  const onward = (place: Place): Place[] => {
    if (place.kind === 'ref') return [containers[place.container]![place.to!] ?? []].flat();
    const cases = Object.entries(place.cases ?? {}).map(([caseName, it]) => ({
      ...inline(it, place, caseName),
      caseName,
    }));
    return place.fallback ? [...cases, inline(place.fallback, place, 'fallback')] : cases;
  };
  const extended = (way: Way): Way[] => {
    const next = onward(way.at(-1)!).filter(({ name }) => !way.some((place) => place.name === name));
    return next.length ? next.flatMap((place) => extended([...way, place])) : [way];
  };
  const withDeps = (way: Way): Way[] => {
    const end = way.at(-1)!;
    const isRef = (dep: Dep): dep is Definition => typeof dep === 'object' && dep.kind === 'ref';
    return [
      way,
      ...(end.deps ?? []).flatMap((dep, at) => (isRef(dep) ? extended([inline(dep, end, at)]) : [])),
    ];
  };
  const entries = Object.values(containers).flatMap((each) => Object.values(each));
  return entries.flatMap((entry) => extended([entry])).flatMap(withDeps);
}

/** What `way[index]` binds, with the name of a case written as a field. */
export function boundAt(way: Way, index: number): Exclude<Params, string> {
  const { params = {} } = way[index]!;
  const selector = way.slice(index).find(({ cases }) => cases);
  return typeof params === 'string' ? (selector ? { [fieldOf(selector)]: params } : {}) : params;
}

function leadsOn(way: Way, index: number, name: unknown) {
  return (String(name) in way[index]!.cases! ? name : undefined) === way[index + 1]?.caseName;
}

/** Whether what `way[index]` binds names another case than the way takes, at some later selector. */
export function namesAnotherCase(way: Way, index: number) {
  return way.some((selector, at) => {
    const name = at >= index && selector.cases ? boundAt(way, index)[fieldOf(selector)] : undefined;
    return name !== undefined && !selector.byFunction && !leadsOn(way, at, name);
  });
}

/** Whether a caller who gives no params takes this way. */
export function isTakenWithoutParams(way: Way) {
  return way.every((selector, at) => {
    const names = way.slice(0, at + 1).map((_, index) => boundAt(way, index)[fieldOf(selector)]);
    return !selector.cases || leadsOn(way, at, names.find(Boolean) ?? selector.default);
  });
}
