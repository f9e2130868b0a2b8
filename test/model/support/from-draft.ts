// Turns a draft into specs, and leaves out the combinations to which the manual gives no one meaning.
import type { DefinitionDraft, DepDraft, EntryDraft, RegistryDraft } from './arbitraries.js';
import { builds, closureOf, endsOf, EVERY_TAGGED, isHeld, isScoped, targetsOf, withCases } from './specs.js';
import type { Dep, Params, Spec, Specs, Wrap } from './specs.js';
import { verdictOn } from './verdict.js';

const OWN_PARAMS = { none: undefined, one: { n: 1 }, two: { n: 2 } };

export function specsOf({ shared, scoped, common }: RegistryDraft): Specs {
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
      const { record, init, watched } = from;
      const dispose = base.cache?.weak ? 'symbol' : from.dispose;
      const async = from.async && kind !== 'class';
      const traits = from.traits && kind !== 'factory';
      const params = OWN_PARAMS[from.own];
      return { ...base, kind, deps, schema, watched, record, init, dispose, async, traits, params };
    };

    const spec: Spec = draft.cases
      ? {
          label: key,
          kind: 'select',
          life: 'transient',
          deps: [],
          byFunction: draft.byFunction,
          cases: draft.cases.map((one, at) => define(one, `${key}:${'abz'[at]}`)),
        }
      : define(draft, key);
    if (spec.cases?.every(builds)) spec.params = OWN_PARAMS[draft.own];
    spec.wrap = wrapOf(draft, depOf);
    if (spec.kind !== 'input' && draft.override !== 'none') spec.override = draft.override;
    if (spec.kind !== 'input' && draft.classKey !== 'none')
      spec.classKey = spec.kind === 'class' || spec.kind === 'via' ? draft.classKey : 'as';
    if (draft.tagged && spec.kind !== 'input')
      spec.tags = [EVERY_TAGGED, ...drafts.slice(index + 1).map((_, at) => `before k${index + 1 + at}`)];
    specs.set(key, spec);

    if (!hasNamed(draft)) return;
    const label = `${key}.alt`;
    if (draft.named === 'convert') {
      specs.set(label, { label, kind: 'convert', life: 'transient', deps: [], target: key, schema: 'sync' });
    } else {
      const { init, dispose, wrap } = spec;
      // A weak flyweight can't inherit a `dispose` option.
      const bound = draft.named!.bound === 'weak' && dispose !== 'symbol' ? 'none' : draft.named!.bound;
      specs.set(label, {
        ...define({ ...draft.named!, kind: 'via', bound, traits: false, own: 'none' }, label),
        kind: 'named',
        init,
        dispose,
        wrap,
      });
    }
  });

  for (const [spec, wish] of wishes) spec.params = boundParams(specs, spec, wish);
  for (const spec of specs.values()) if (spec.wrap) limitWrap(specs, spec, spec.wrap);
  if (common) addCommonDeps(specs, common);
  // A broken registry would be refused with its decoys in, before `override` could be called.
  if (verdictOn(specs).may.size) for (const spec of specs.values()) delete spec.override;
  return specs;
}

/** Every resolve then has a transient of its own in hand while it waits for a construction that it shares. */
function addCommonDeps(specs: Specs, life: NonNullable<RegistryDraft['common']>) {
  const deps = ['own', 'slow'].map((to): Dep => ({ kind: 'key', to, eager: 'never' }));
  for (const spec of withCases(specs)) if (builds(spec)) spec.deps.push(...deps);
  const plain = { deps: [], init: 'none', dispose: 'symbol' } satisfies Partial<Spec>;
  const cached = life === 'flyweight' ? { cache: {}, schema: 'sync' as const } : {};
  specs.set('own', { ...plain, label: 'own', kind: 'class', life: 'transient' });
  specs.set('slow', { ...plain, ...cached, label: 'slow', kind: 'factory', life, async: true });
}

function wrapOf({ wrap }: EntryDraft, depOf: (draft: DepDraft) => Dep): Wrap | undefined {
  if (wrap === 'function') return { form: 'function', deps: [], init: 'none', dispose: 'symbol' };
  const plain = (dep: DepDraft) =>
    depOf(['optional', 'absent', 'all'].includes(dep.kind) ? dep : { ...dep, kind: 'key' });
  return wrap && { ...wrap, form: 'factory', deps: wrap.deps.map(plain) };
}

function limitWrap(specs: Specs, spec: Spec, wrap: Wrap) {
  if (endsOf(specs, spec).some(({ cache }) => cache?.weak)) wrap.dispose = 'symbol';
  if (spec.kind !== 'select' && (spec.kind !== 'ref' || spec.life !== 'transient')) return;
  // This wrap has the lifetime of whatever it comes to wrap, so its deps must suit every lifetime.
  wrap.deps = wrap.deps.filter((dep) => {
    const used = closureOf(specs, targetsOf(specs, dep));
    return ![...used].some(isScoped) && !used.has(spec);
  });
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
  if (isHeld(target) && builds(target) && specs.has(ref.label)) return { n: wish === 'choice' ? 1 : 2 };
  // To a `by` function the choice is a param like any other, which a `ref` would bind on its own target.
  // On a singleton case it would be a second binding, beside the selector's own.
  const wouldBind = (one: Spec) => one.kind === 'ref' || (isHeld(one) && target.params);
  if (wish === 'choice' && target.byFunction && target.cases!.some(wouldBind)) return undefined;
  if (wish === 'choice') return target.cases && { [target.label]: 'b' };
  const routes = endsOf(specs, target);
  if (routes.some(isHeld)) return undefined;
  // Creation must check an entry's params if they are bound in full and it doesn't have to wait.
  const checked = isHeld(ref) && specs.has(ref.label) && routes.every(({ schema }) => schema !== 'async');
  return { n: wish === 'invalid' && checked ? -1 : 2 };
}
