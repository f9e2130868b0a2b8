// The untyped implementation of a scope, where each resolve starts. `api.ts` has its types and docs.
import { isName } from '../assembly/options.js';
import { dispose, disposeWith } from '../closing/dispose.js';
import { ENTER, type Current } from '../context/ambient.js';
import type { Name } from '../definitions/model.js';
import { MAX_OBJECTS } from '../errors/limits.js';
import { nameOf, quote } from '../errors/wording.js';
import { whyMissing } from '../graph/missing-key.js';
import { describeForm } from '../graph/not-a-key.js';
import { jobIn, request, requestAsync } from '../interpreter/request.js';
import { ASYNC_DISPOSE } from '../lifetimes/ownership.js';
import { disposed, isClosing } from '../lifetimes/phase.js';
import { ScopeState, type Job } from '../lifetimes/state.js';
import { failure, Failure, toError } from '../outcomes/failure.js';
import type { Plan } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import { planToBuild } from './build.js';
import { withoutUnreachable } from './current-scopes.js';
import { fillInputs } from './inputs.js';

export class Scope {
  readonly #state: ScopeState;
  readonly #planner: Planner;

  constructor(state: ScopeState, planner: Planner) {
    this.#state = state;
    this.#planner = planner;
  }

  /** The state of an item of the current scopes. `undefined` for a `Watch`, or another library copy's scope. */
  static stateOf(scope: object): ScopeState | undefined {
    return #state in scope ? scope.#state : scope instanceof ScopeState ? scope : undefined;
  }

  [ENTER](outer: Current | undefined): Current | undefined {
    if (!(#state in this)) return undefined;
    const current = { scope: this, outer };
    return outer ? withoutUnreachable(current, Scope.stateOf) : current;
  }

  /** Vue's `reactive` doesn't proxy an object that has a tag. A proxy would lack the private fields. */
  get [Symbol.toStringTag](): string {
    return this.#state.parent ? 'Scope' : 'Container';
  }

  resolve(key: unknown, params?: unknown): unknown {
    const plan = lookUp(this.#state, this.#planner, key);
    return request(plan, params, jobIn(this.#state, plan));
  }

  resolveAsync(key: unknown, params?: unknown): Promise<unknown> {
    try {
      const plan = lookUp(this.#state, this.#planner, key);
      return requestAsync(plan, params, jobIn(this.#state, plan));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  resolveAll(tag: Name): unknown {
    const plan = tagged(this.#state, this.#planner, tag);
    return request(plan, undefined, jobIn(this.#state, plan));
  }

  async resolveAllAsync(tag: Name): Promise<unknown> {
    const plan = tagged(this.#state, this.#planner, tag);
    return requestAsync(plan, undefined, jobIn(this.#state, plan));
  }

  resolver(key: unknown): (params?: unknown) => unknown {
    const scope = this.#state;
    const plan = lookUp(scope, this.#planner, key);
    return (params) => {
      assertOpen(scope, key);
      return params === undefined && plan.instance !== undefined
        ? plan.instance
        : request(plan, params, jobIn(scope, plan));
    };
  }

  build(definition: unknown, params?: unknown): unknown {
    assertOpen(this.#state);
    const plan = planToBuild(this.#planner, definition);
    return request(plan, params, jobIn(this.#state, plan));
  }

  async buildAsync(definition: unknown, params?: unknown): Promise<unknown> {
    assertOpen(this.#state);
    const plan = planToBuild(this.#planner, definition);
    return requestAsync(plan, params, jobIn(this.#state, plan));
  }

  createScope(inputs?: unknown): Scope {
    return openScope(this.#state, this.#planner, inputs);
  }

  dispose(options?: unknown): Promise<void> {
    return options === undefined ? dispose(this.#state) : disposeWith(this.#state, options);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}

/** @param opener the job that opens the scope through `scopes()` */
export function openScope(
  parent: ScopeState,
  planner: Planner,
  inputs: unknown,
  opener: Job | undefined = parent.opener,
): Scope {
  assertOpen(parent);
  const scope = new ScopeState(parent.container, parent);
  if (opener && !opener.done) scope.opener = opener;
  if (inputs !== undefined || parent.parent) fillInputs(scope, planner, inputs);
  return new Scope(scope, planner);
}

export function lookUp(scope: ScopeState, planner: Planner, key: unknown): Plan {
  assertOpen(scope, key);
  return planner.find(key) ?? refuseUnknown(scope, planner, key);
}

function refuseUnknown(scope: ScopeState, { graph }: Planner, key: unknown): never {
  const fault = whyMissing(graph, key);
  // A hint that the fault already has is more likely to help than `build`.
  const suggests = typeof key === 'function' && fault.code === 'UNKNOWN_KEY' && !fault.hasHint;
  const remedy = suggests ? `To make one without registering it, use build(${nameOf(key)}).` : fault.remedy;
  return refuse(scope, new Failure({ ...fault, remedy }), key);
}

export function assertOpen(scope: ScopeState, key?: unknown): void {
  if (isClosing(scope)) refuse(scope, disposed(scope), key);
}

export function refuse(scope: ScopeState, failure: Failure, key?: unknown): never {
  const name = isName(key) ? key : typeof key === 'function' && nameOf(key);
  const whole = name === false ? failure : new Failure(failure.fault, name, failure);
  throw toError(whole, scope.container.graph.redact);
}

function tagged(scope: ScopeState, planner: Planner, tag: Name): Plan {
  assertOpen(scope);
  const known = planner.tags.get(tag);
  if (known) return known;
  if (!isName(tag)) {
    const text = `a tag is a name, not ${describeForm(tag)?.what ?? quote(tag)}.`;
    refuse(scope, failure('UNKNOWN_KEY', undefined, text));
  }
  const nodes = planner.graph.withTag(tag);
  const plan = planner.list(tag, nodes);
  let objects = 0;
  for (const {
    strategy,
    node,
    planner: { bindings },
  } of plan.deps)
    if (strategy === 'transient') objects += (bindings.plainCall(node) ?? bindings.bare(node)).cost;
  if (objects > MAX_OBJECTS) {
    const text = `resolving the tag ${quote(tag)} would build more than ${MAX_OBJECTS} objects.`;
    refuse(scope, failure('LIMIT_EXCEEDED', undefined, text));
  }
  // Callers may ask for any number of unknown tags, so only those that exist are cached.
  if (nodes.length) planner.tags.set(tag, plan);
  return plan;
}
