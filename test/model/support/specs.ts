// A registry as plain data. The model reads it, and a real registry is made from it.
import type { DefinitionDraft, DepDraft, EntryDraft, RegistryDraft } from './arbitraries.js';

export interface Dep {
  kind: Exclude<DepDraft['kind'], 'absent'>;
  /** A key, or for `all` a tag. */
  to: string;
  eager: DepDraft['eager'];
}

export interface Spec {
  label: string;
  /** `via` and `named` are static methods. `pass` is a factory that returns its one dep. */
  kind: 'class' | 'via' | 'named' | 'factory' | 'pass' | 'value' | 'input' | 'ref' | 'convert' | 'select';
  life: 'transient' | 'singleton' | 'scoped' | 'flyweight';
  cache?: { max?: number; weak?: boolean; scoped?: boolean };
  deps: Dep[];
  record?: boolean;
  schema?: 'sync' | 'async';
  async?: boolean;
  init?: DefinitionDraft['init'];
  dispose?: DefinitionDraft['dispose'];
  target?: string;
  params?: Params;
  /** Case "a", which is the default, case "b", and perhaps a fallback. The field is the selector's label. */
  cases?: Spec[];
  tags?: string[];
  wrapped?: boolean;
}

export type Params = { n?: number; kids?: Params[]; [selector: string]: unknown };
export type Specs = Map<string, Spec>;

export const EVERY_TAGGED = 'tagged';
export const isHeld = ({ life }: Pick<Spec, 'life'>) => life === 'singleton' || life === 'scoped';
export const isScoped = ({ life, cache }: Pick<Spec, 'life' | 'cache'>) =>
  life === 'scoped' || !!cache?.scoped;
export const isLazy = ({ kind }: Dep) => kind === 'lazy' || kind === 'lazyAsync';
export const withCases = (specs: Specs) => [...specs.values()].flatMap((one) => [one, ...(one.cases ?? [])]);

export function specsOf({ shared, scoped }: RegistryDraft): Specs {
  const drafts = [...shared, ...scoped];
  const keysOf = (some: EntryDraft[]) =>
    some.flatMap((draft, index) => (hasNamed(draft) ? [`k${index}`, `k${index}.alt`] : [`k${index}`]));
  const specs: Specs = new Map();
  const wishes = new Map<Spec, DefinitionDraft['binds']>();

  drafts.forEach((draft, index) => {
    const key = `k${index}`;
    const inScope = index >= shared.length;
    const earlier = keysOf(drafts.slice(0, index));

    const depOf = ({ kind, to, eager, wild }: DepDraft): Dep => {
      const mayLoop = kind === 'lazy' || kind === 'lazyAsync' || kind === 'nested';
      const keys = wild
        ? [...keysOf(drafts), 'unknown']
        : mayLoop
          ? keysOf(inScope ? drafts : shared)
          : earlier;
      if (kind === 'all') return { kind, to: wild ? EVERY_TAGGED : `before ${key}`, eager };
      if (kind === 'absent' || !keys.length) return { kind: 'optional', to: 'unknown', eager };
      return { kind, to: keys.at(-1 - (to % keys.length))!, eager };
    };

    const define = (from: DefinitionDraft, label: string): Spec => {
      if (from.kind === 'given') {
        const isInput = inScope && label === key;
        return { label, kind: isInput ? 'input' : 'value', life: isInput ? 'scoped' : 'singleton', deps: [] };
      }
      const base = { label, ...lifeOf(from, inScope) };
      const target = depOf({ ...from.target, kind: 'key' });
      if (from.kind === 'ref' && target.kind === 'key') {
        const spec: Spec = { ...base, kind: 'ref', deps: [], target: target.to };
        wishes.set(spec, from.binds);
        return spec;
      }
      if (from.kind === 'pass' && target.kind === 'key')
        return { ...base, kind: 'pass', deps: [target], async: from.async, schema: 'sync' };
      const kind = from.kind === 'ref' || from.kind === 'pass' ? 'class' : from.kind;
      const deps = from.deps.map(depOf);
      const isTree = deps.some((dep) => dep.kind === 'nested');
      const least = base.life === 'flyweight' ? 'sync' : undefined;
      const schema = isTree ? 'sync' : from.schema === 'none' ? least : from.schema;
      const { record, init } = from;
      const dispose = base.cache?.weak ? 'symbol' : from.dispose;
      return { ...base, kind, deps, schema, record, init, dispose, async: from.async && kind !== 'class' };
    };

    const spec: Spec = draft.cases
      ? {
          label: key,
          kind: 'select',
          life: 'transient',
          deps: [],
          cases: draft.cases.map((one, at) => define(one, `${key}:${'abz'[at]}`)),
        }
      : define(draft, key);
    spec.wrapped = draft.wrapped;
    if (draft.tagged && spec.kind !== 'input')
      spec.tags = [EVERY_TAGGED, ...drafts.slice(index + 1).map((_, at) => `before k${index + 1 + at}`)];
    specs.set(key, spec);

    if (!hasNamed(draft)) return;
    const label = `${key}.alt`;
    if (draft.named === 'convert') {
      specs.set(label, { label, kind: 'convert', life: 'transient', deps: [], target: key, schema: 'sync' });
    } else {
      const { init, dispose, wrapped } = spec;
      // A weak flyweight can't inherit a `dispose` option.
      const bound = draft.named!.bound === 'weak' && dispose !== 'symbol' ? 'none' : draft.named!.bound;
      specs.set(label, {
        ...define({ ...draft.named!, kind: 'via', bound }, label),
        kind: 'named',
        init,
        dispose,
        wrapped,
      });
    }
  });

  for (const [spec, wish] of wishes) spec.params = boundParams(specs, spec, wish);
  return specs;
}

function hasNamed({ named, cases, kind, life }: EntryDraft) {
  return (
    !!named && !cases && (kind === 'class' || kind === 'via') && (named !== 'convert' || life !== 'held')
  );
}

function lifeOf({ life, bound }: DefinitionDraft, inScope: boolean): Pick<Spec, 'life' | 'cache'> {
  if (life !== 'flyweight') return { life: life === 'transient' ? life : inScope ? 'scoped' : 'singleton' };
  const limit = { none: {}, one: { max: 1 }, two: { max: 2 }, weak: { weak: true } }[bound];
  return { life, cache: inScope ? { ...limit, scoped: true } : limit };
}

/** A `ref` binds only what has one meaning in the design: `n` for what takes params, or an open choice. */
function boundParams(specs: Specs, ref: Spec, wish: DefinitionDraft['binds']): Params | undefined {
  const target = specs.get(ref.target!);
  if (wish === 'nothing' || !target) return undefined;
  if (wish === 'choice') return target.cases && { [target.label]: 'b' };
  const routes = new Set([target]);
  for (const spec of routes) for (const next of routesOf(specs, spec)) routes.add(next);
  if ([...routes].some(isHeld)) return undefined;
  // Creation must check an entry's params if they are bound in full and it doesn't have to wait.
  const checked =
    isHeld(ref) && specs.has(ref.label) && [...routes].every(({ schema }) => schema !== 'async');
  return { n: wish === 'invalid' && checked ? -1 : 2 };
}

/** Where an entry may pass its params on to. */
export function routesOf(specs: Specs, spec: Spec): Spec[] {
  const target = spec.target && specs.get(spec.target);
  return spec.cases ?? (target ? [target] : []);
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
  return [...routesOf(specs, spec), ...spec.deps.flatMap((dep) => targetsOf(specs, dep))];
}
