// The model of one resolve: the tree of instances that a key and its params stand for.
import { bindingsOf, builds, isHeld, isLazy, isScoped, targetsOf } from './specs.js';
import type { Dep, Params, Recipe, Spec, Specs } from './specs.js';

export interface Plan extends Pick<Spec, 'life' | 'cache'> {
  spec: Spec;
  /** The wrap around `inner`, and not the entry itself. */
  wrapper?: boolean;
  /** Plans with one slot share an instance, within a container or a scope. */
  slot: string;
  n?: number;
  /** What it hands on, or wraps. */
  inner?: Plan;
  /** For each dep, what is built for it. */
  args: (Plan | Plan[] | undefined)[];
  refusal?: 'INVALID_PARAMS' | 'UNKNOWN_CASE';
}

export class Planner {
  readonly #plain = new Map<Spec, Plan>();

  constructor(readonly specs: Specs) {}

  /** @param computed whether a `by` function has read the given params on the way here */
  plan(spec: Spec, given?: Params, bound?: Params, computed = false): Plan {
    const ignoresParams = (computed && isHeld(spec)) || (spec.kind === 'value' && spec.override);
    if (ignoresParams) given = undefined;
    if (given || bound) return this.#wrap(spec, this.#unwrapped(spec, given, bound, computed));
    if (!this.#plain.has(spec)) this.#plain.set(spec, this.#wrap(spec, this.#unwrapped(spec)));
    return this.#plain.get(spec)!;
  }

  #unwrapped(spec: Spec, given?: Params, bound?: Params, computed = false): Plan {
    const plan: Plan = { spec, life: spec.life, cache: spec.cache, slot: spec.label, args: [] };
    if (isHeld(spec) && given && Object.keys(given).length) return { ...plan, refusal: 'INVALID_PARAMS' };
    // What a `ref` binds on a singleton holds for all who use that singleton.
    const own = isHeld(spec) && builds(spec) ? { n: bindingsOf(this.specs, spec)[0] } : spec.params;
    const params: Params = { ...own, ...bound, ...given };
    if (spec.schema && params.n === -1) return { ...plan, refusal: 'INVALID_PARAMS' };

    if (spec.cases) {
      const { [spec.label]: _choice, ...rest } = given ?? {};
      const chosen = spec.cases['abz'.indexOf((params[spec.label] as string) ?? 'a')];
      if (!chosen) return { ...plan, refusal: 'UNKNOWN_CASE' };
      return this.plan(chosen, rest, { ...spec.params, ...bound }, computed || spec.byFunction);
    }
    if (spec.target) {
      const target = this.specs.get(spec.target)!;
      plan.inner =
        spec.kind === 'convert'
          ? this.plan(target, { n: ((params.n ?? 0) + 1) % 3 })
          : this.plan(target, given, { ...spec.params, ...bound }, computed);
      if (spec.life === 'transient') return plan.inner;
      if (spec.life !== 'flyweight') return plan;
      // Its `key` gets the caller's params even where the entry at the end ignores them.
      let end = plan.inner;
      while (end.inner && !isHeld(end.spec)) end = end.inner;
      const ignored = isHeld(end.spec) ? JSON.stringify([given?.n ?? end.n ?? 0, given?.kids]) : '';
      return { ...plan, slot: `${spec.label}${ignored}>${plan.inner.slot}` };
    }

    plan.n = params.n ?? 0;
    plan.slot += JSON.stringify([plan.n, params.kids]);
    plan.args = spec.deps.map((dep) => this.#arg(dep, params));
    return plan;
  }

  #arg(dep: Dep, params?: Params) {
    const targets = targetsOf(this.specs, dep);
    if (dep.kind === 'all') return targets.map((target) => this.plan(target));
    if (dep.kind === 'nested') return params?.kids?.map((kid) => this.plan(targets[0]!, kid));
    return isLazy(dep) ? undefined : targets[0] && this.plan(targets[0]);
  }

  /** A wrap decorates each instance once, so it lives as what it wraps does. */
  #wrap(spec: Spec, inner: Plan): Plan {
    if (!spec.wrap) return inner;
    const { life, cache } = inner;
    const args = spec.wrap.deps.map((dep) => this.#arg(dep));
    return { spec, wrapper: true, life, cache, slot: `wrap ${spec.label}>${inner.slot}`, inner, args };
  }
}

export const recipeOf = ({ spec, wrapper }: Plan): Recipe => (wrapper ? spec.wrap! : spec);

/** The plan and all its parts. */
export function stepsOf(plans: Plan[]): Set<Plan> {
  const steps = new Set(plans);
  for (const { inner, args } of steps) for (const part of [inner, ...args.flat()]) if (part) steps.add(part);
  return steps;
}

/** The codes that these plans must fail with one of, in a scope with these inputs or outside any. */
export function refusalsOf(plans: Plan[], inputs: object | undefined): Set<string> {
  const codes = new Set<string>();
  for (const step of stepsOf(plans)) {
    if (step.refusal) codes.add(step.refusal);
    else if (isScoped(step) && !inputs) codes.add('SCOPE_REQUIRED');
    else if (step.spec.kind === 'input' && !(step.spec.label in inputs!)) codes.add('MISSING_INPUT');
  }
  return codes;
}
