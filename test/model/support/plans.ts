// The model of one resolve: the tree of instances that a key and its params stand for.
import { isHeld, isLazy, isScoped, targetsOf } from './specs.js';
import type { Params, Spec, Specs } from './specs.js';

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

  plan(spec: Spec, given?: Params, bound?: Params): Plan {
    if (given || bound) return wrap(spec, this.#unwrapped(spec, given, bound));
    if (!this.#plain.has(spec)) this.#plain.set(spec, wrap(spec, this.#unwrapped(spec)));
    return this.#plain.get(spec)!;
  }

  #unwrapped(spec: Spec, given?: Params, bound?: Params): Plan {
    const plan: Plan = { spec, life: spec.life, cache: spec.cache, slot: spec.label, args: [] };
    if (isHeld(spec) && given && Object.keys(given).length) return { ...plan, refusal: 'INVALID_PARAMS' };
    const params = { ...bound, ...given };
    if (spec.schema && params.n === -1) return { ...plan, refusal: 'INVALID_PARAMS' };

    if (spec.cases) {
      const { [spec.label]: _choice, ...rest } = given ?? {};
      const chosen = spec.cases['abz'.indexOf((params[spec.label] as string) ?? 'a')];
      return chosen ? this.plan(chosen, rest, bound) : { ...plan, refusal: 'UNKNOWN_CASE' };
    }
    if (spec.target) {
      const target = this.specs.get(spec.target)!;
      plan.inner =
        spec.kind === 'convert'
          ? this.plan(target, { n: ((params.n ?? 0) + 1) % 3 })
          : this.plan(target, given, { ...spec.params, ...bound });
      if (spec.life === 'transient') return plan.inner;
      return spec.life === 'flyweight' ? { ...plan, slot: `${spec.label}>${plan.inner.slot}` } : plan;
    }

    plan.n = params.n ?? 0;
    plan.slot += JSON.stringify([plan.n, params.kids]);
    plan.args = spec.deps.map((dep) => {
      const targets = targetsOf(this.specs, dep);
      if (dep.kind === 'all') return targets.map((target) => this.plan(target));
      if (dep.kind === 'nested') return params.kids?.map((kid) => this.plan(targets[0]!, kid));
      return isLazy(dep) ? undefined : targets[0] && this.plan(targets[0]);
    });
    return plan;
  }
}

/** A wrap decorates each instance once, so it lives as what it wraps does. */
function wrap(spec: Spec, inner: Plan): Plan {
  if (!spec.wrapped) return inner;
  const { life, cache } = inner;
  return { spec, wrapper: true, life, cache, slot: `wrap ${spec.label}>${inner.slot}`, inner, args: [] };
}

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
