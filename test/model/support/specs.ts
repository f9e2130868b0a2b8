// A registry as plain data. The model reads it, and a real registry is made from it.
import type { DefinitionDraft, DepDraft, EntryDraft } from './arbitraries.js';

export interface Dep {
  kind: Exclude<DepDraft['kind'], 'absent'> | 'current';
  /** A key, or for `all` a tag. */
  to: string;
  eager: DepDraft['eager'];
}

/** What makes one object: an entry's own definition, or the wrap around it. */
export interface Recipe {
  deps: Dep[];
  async?: boolean;
  init?: DefinitionDraft['init'];
  dispose?: DefinitionDraft['dispose'];
}

export interface Wrap extends Recipe {
  form: 'function' | 'factory';
}

export interface Spec extends Recipe {
  label: string;
  /** `via` and `named` are static methods. `pass` is a factory that returns its one dep. */
  kind: 'class' | 'via' | 'named' | 'factory' | 'pass' | 'value' | 'input' | 'ref' | 'convert' | 'select';
  life: 'transient' | 'singleton' | 'scoped' | 'flyweight';
  cache?: { max?: number; weak?: boolean; scoped?: boolean };
  record?: boolean;
  schema?: 'sync' | 'async';
  watched?: boolean;
  traits?: boolean;
  target?: string;
  params?: Params;
  /** Case "a", which is the default, case "b", and perhaps a fallback. The field is the selector's label. */
  cases?: Spec[];
  tags?: string[];
  /** The selector reads its field in a `by` function. */
  byFunction?: boolean;
  wrap?: Wrap;
  /** A class stands for its key: one that it has for `as`, or its own. Deps on it use that class. */
  classKey?: Exclude<EntryDraft['classKey'], 'none'>;
  /** It comes by `override`, in place of a decoy that holds its tags and class key. */
  override?: Exclude<EntryDraft['override'], 'none'>;
}

/** `asker` tells a schema, a `by` or a trait which call the params came from. Schemas strip it. */
export type Params = { n?: number; kids?: Params[]; asker?: number; [selector: string]: unknown };
export type Specs = Map<string, Spec>;

export const EVERY_TAGGED = 'tagged';
/** They overlap, so that an instance may have neither, one or both. */
export const TRAITS = [
  { name: 'positive', holds: (n: number) => n > 0 },
  { name: 'large', holds: (n: number) => n > 1 },
];
export const isHeld = ({ life }: Pick<Spec, 'life'>) => life === 'singleton' || life === 'scoped';
export const isScoped = ({ life, cache }: Pick<Spec, 'life' | 'cache'>) =>
  life === 'scoped' || !!cache?.scoped;
export const isLazy = ({ kind }: Dep) => kind === 'lazy' || kind === 'lazyAsync';
export const builds = ({ kind }: Spec) => kind === 'class' || kind === 'via' || kind === 'factory';
export const depsOf = ({ deps, wrap }: Spec) => [...deps, ...(wrap?.deps ?? [])];
export const withCases = (specs: Specs) => [...specs.values()].flatMap((one) => [one, ...(one.cases ?? [])]);

/** Where an entry may pass its params on to. */
export function routesOf(specs: Specs, spec: Spec): Spec[] {
  const target = spec.target && specs.get(spec.target);
  return spec.cases ?? (target ? [target] : []);
}

/** The entry, and all that its params may be passed on to. */
export function endsOf(specs: Specs, spec: Spec): Spec[] {
  const ends = new Set([spec]);
  for (const end of ends) for (const next of routesOf(specs, end)) ends.add(next);
  return [...ends];
}

/** The `n` of each way in which a singleton or scoped entry is bound: by itself, and by refs to it. */
export function bindingsOf(specs: Specs, spec: Spec): number[] {
  const refs = [...specs.values()].filter(({ kind, target }) => kind === 'ref' && target === spec.label);
  return [spec, ...refs].flatMap(({ params }) => params?.n ?? []);
}

/** The entries that a dep stands for. */
export function targetsOf(specs: Specs, { kind, to }: Dep): Spec[] {
  if (kind === 'all') return [...specs.values()].filter(({ tags }) => tags?.includes(to));
  return kind !== 'scopes' && specs.has(to) ? [specs.get(to)!] : [];
}

/** All that these entries might ever use, themselves included. */
export function closureOf(specs: Specs, from: Spec[]): Set<Spec> {
  const reached = new Set(from);
  for (const spec of reached) for (const next of usesOf(specs, spec)) reached.add(next);
  return reached;
}

export function usesOf(specs: Specs, spec: Spec): Spec[] {
  return [...routesOf(specs, spec), ...depsOf(spec).flatMap((dep) => targetsOf(specs, dep))];
}
