// The ways that params can take through a program's registries. Corrections use them to say where they apply.
import {
  containerOf,
  fieldOf,
  hasOneInstance,
  isDeferred,
  type Definition,
  type Dep,
  type Params,
  type Program,
  type Step,
} from '../support/program.js';

/** A definition, where it stands in a container. */
export interface Place extends Definition {
  /** What the ids of its instances begin with. */
  name: string;
  /** The variable of the container that registers it. */
  container: string;
  /** Its key, unless it is written inline. */
  key?: string;
  /** The name of the case that it is. A fallback has none. */
  caseName?: string;
  /** Set if a plugin wraps it. */
  wrapDeps?: Dep[];
  /** What its `paramsFrom` gives in the program's last step. */
  sourced?: Params;
  /** Whether its `paramsFrom` calls `current()`. */
  readsCurrent?: boolean;
}

/** From an entry or an inline dep, through refs and cases, to a class, a factory, a value or an input. */
export type Way = Place[];

/** Stands for the field of params that are a string, where no selector takes that for the name of a case. */
export const WHOLE = '*';

type Entries = Record<string, Place>;

function entriesAfter({ call, on, as, registry, plugins = [] }: Step, inherited: Entries = {}): Entries {
  const entries = structuredClone(inherited);
  const put = (given: Step['registry'], prefix: string, replaces: boolean) => {
    for (const [key, it] of Object.entries(given ?? {})) {
      const { lifetime, wrapDeps } = (replaces && entries[key]) || {};
      entries[key] = { lifetime, wrapDeps, ...it, key, name: prefix + key, container: as! };
    }
  };
  if (call === 'override') {
    for (const place of Object.values(entries)) if (place.container === on) place.container = as!;
  }
  put(registry, on ? `${as}:` : '', call === 'override');
  plugins.forEach(({ replaces }, index) => put(replaces, `${as}Plugin${index}:`, true));
  for (const { cases, wrap } of plugins) {
    for (const [key, place] of Object.entries(entries)) {
      if (place.cases) place.cases = { ...place.cases, ...cases?.[key] };
      if (wrap?.[key]) place.wrapDeps = [...(place.wrapDeps ?? []), ...(wrap[key].deps ?? [])];
    }
  }
  return entries;
}

function inputsOf(program: Program, variable: string | undefined): Step['inputs'] {
  const step = program.find(({ as, call }) => as === variable && call === 'createScope');
  return step ? { ...inputsOf(program, step.on), ...step.inputs } : {};
}

/** What `way[index]` binds, with the name of a case written as a field. */
export function boundAt(way: Way, index: number) {
  const { params, sourced } = way[index]!;
  return { ...expanded(params, way.slice(index)), ...expanded(sourced, way.slice(index)) };
}

function expanded(params: Params = {}, way: Way): Record<string, unknown> {
  const selector = way.find(({ cases }) => cases);
  return typeof params === 'string' ? { [selector ? fieldOf(selector) : WHOLE]: params } : params;
}

export const isWrapped = (way: Way) => way.some(({ wrapDeps }) => wrapDeps);

const leadsOn = (way: Way, index: number, name: unknown) =>
  (String(name) in way[index]!.cases! ? name : undefined) === way[index + 1]?.caseName;

/** Whether the params at `way[index]` name another case than the way takes, at some later selector. */
export function namesAnotherCase(way: Way, index: number, params = boundAt(way, index)) {
  return way.some((selector, at) => {
    const name = at >= index && selector.cases ? params[fieldOf(selector)] : undefined;
    return name !== undefined && !selector.byFunction && !leadsOn(way, at, name);
  });
}

/** Whether a caller's params may choose this way. Behind a singleton, its binding chooses, which may be any. */
export function isTakenWith(params: Params | undefined, way: Way) {
  return way.every((selector, at) => {
    const layers = [expanded(params, way), ...way.slice(0, at + 1).map((_, index) => boundAt(way, index))];
    const name = layers.map((layer) => layer[fieldOf(selector)]).find(Boolean);
    const isBehindSingle = way.slice(0, at).some(hasOneInstance);
    return !selector.cases || isBehindSingle || leadsOn(way, at, name ?? selector.default);
  });
}

/** The registries of a program, as they stand at its last step. */
export class Ways {
  readonly #containers: Record<string, Entries> = {};

  constructor(readonly program: Program) {
    for (const step of program) {
      if (step.registry) this.#containers[step.as!] = entriesAfter(step, this.#containers[step.on!]);
    }
  }

  get all(): Way[] {
    const entries = Object.values(this.#containers).flatMap((each) => Object.values(each));
    const ways = entries.flatMap((entry) => this.#from(entry));
    return [
      ...ways,
      ...ways.flat().flatMap((place) => this.#depsOf(place).flatMap((dep) => this.#from(dep))),
    ];
  }

  /** The ways that the last step takes, and those of the deps that they need. */
  get taken(): Way[] {
    const { on, key, params } = this.program.at(-1)!;
    if (!key) return this.all.filter((way) => isTakenWith(undefined, way));
    return this.under(containerOf(this.program, on!), key, params);
  }

  under(container: string, key: string, params?: Params): Way[] {
    const entry = this.#containers[container]![key];
    const ways = entry ? this.#from(entry).filter((way) => isTakenWith(params, way)) : [];
    const seen = new Set<string>();
    for (const way of ways) {
      for (const dep of way.flatMap((place) => this.#depsOf(place))) {
        if (!seen.has(dep.name)) ways.push(...this.#from(dep).filter((next) => isTakenWith(undefined, next)));
        seen.add(dep.name);
      }
    }
    return ways;
  }

  /** Whether an entry may lead to a `lazy` or `current` dep, through any case, dep or wrap. */
  mayDefer(key: string) {
    const keys = new Set([key]);
    for (const each of keys) {
      const places = this.all.filter(([first]) => first!.key === each).flat();
      const deps = places.flatMap(({ deps = [], wrapDeps = [] }) => [...deps, ...wrapDeps]);
      if (deps.some(isDeferred)) return true;
      for (const dep of deps as Dep[]) keys.add(typeof dep === 'string' ? dep : (dep.to ?? key));
    }
    return false;
  }

  #depsOf({ deps = [], wrapDeps = [], name, container }: Place): Place[] {
    return [...deps, ...wrapDeps].flatMap((dep, at) => {
      if (isDeferred(dep)) return [];
      const key = typeof dep === 'string' ? dep : dep.kind === 'optional' ? dep.to : undefined;
      if (!key) return { ...(dep as Definition), name: `${name}.${at}`, container };
      return this.#containers[container]![key] ?? [];
    });
  }

  #from(start: Place, before: Way = []): Way[] {
    const way = [...before, this.#withSource(start)];
    const next = this.#onward(start).filter(({ name }) => !way.some((place) => place.name === name));
    return next.length ? next.flatMap((place) => this.#from(place, way)) : [way];
  }

  #onward({ kind, to, cases = {}, fallback, name, container }: Place): Place[] {
    if (kind === 'ref') return [this.#containers[container]![to!] ?? []].flat();
    const inline = (it: Definition, caseName?: string) => ({
      ...it,
      name: `${name}.${caseName ?? 'fallback'}`,
      container,
      caseName,
    });
    const named = Object.entries(cases).map(([caseName, it]) => inline(it, caseName));
    return fallback ? [...named, inline(fallback)] : named;
  }

  #withSource(place: Place): Place {
    if (!place.paramsFrom) return place;
    const { key, field, into } = place.paramsFrom;
    const source = this.#containers[place.container]![key];
    const inputs = inputsOf(this.program, this.program.at(-1)!.on)!;
    const readsCurrent = source?.kind === 'context';
    const whole: any = readsCurrent ? { params: inputs[source.to!] } : (source?.data ?? inputs[key]);
    const part = field ? whole?.[field] : whole;
    return { ...place, readsCurrent, sourced: into ? { [into]: part } : part };
  }
}
