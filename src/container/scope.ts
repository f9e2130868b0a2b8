import type { Name } from '../definitions/model.js';
import { MAX_OBJECTS } from '../errors/limits.js';
import { nameOf, quote } from '../errors/wording.js';
import { isName } from '../assembly/options.js';
import { Failure, failure, toError } from '../outcomes/failure.js';
import { listOf, NONE, type Node } from '../graph/node.js';
import { dispose } from '../lifetimes/closing.js';
import { fillInputs } from './inputs.js';
import { ASYNC_DISPOSE } from '../lifetimes/ownership.js';
import { disposed, request, requestAsync } from '../interpreter/request.js';
import { isClosing } from '../lifetimes/scope-tree.js';
import { ScopeState, type Job } from '../lifetimes/state.js';

/** The untyped face of a scope. `api.ts` has its types and its documentation. */
export class Scope {
  readonly #state: ScopeState;

  constructor(state: ScopeState) {
    this.#state = state;
  }

  /** Vue's `reactive` puts no proxy around an object with a tag. A proxy would lack the private fields. */
  get [Symbol.toStringTag](): string {
    return this.#state.parent ? 'Scope' : 'Container';
  }

  /** The function that `scopes()` injects. */
  static opener(holder: Job): (inputs?: unknown) => Scope {
    return (inputs) => open(holder.scope, inputs, holder);
  }

  resolve(key: unknown, params?: unknown): unknown {
    const scope = this.#state;
    return request(lookUp(scope, key), params, scope);
  }

  resolveAsync(key: unknown, params?: unknown): Promise<unknown> {
    const scope = this.#state;
    try {
      return requestAsync(lookUp(scope, key), params, scope);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  resolveAll(tag: Name): unknown {
    return request(tagged(this.#state, tag), undefined, this.#state);
  }

  async resolveAllAsync(tag: Name): Promise<unknown> {
    return requestAsync(tagged(this.#state, tag), undefined, this.#state);
  }

  resolver(key: unknown): (params?: unknown) => unknown {
    const scope = this.#state;
    const node = lookUp(scope, key);
    return (params) => {
      assertOpen(scope, key);
      return node.ready && params === undefined ? node.instance : request(node, params, scope);
    };
  }

  createScope(inputs?: unknown): Scope {
    return open(this.#state, inputs);
  }

  dispose(): Promise<void> {
    return dispose(this.#state);
  }

  [ASYNC_DISPOSE](): Promise<void> {
    return this.dispose();
  }
}

function open(parent: ScopeState, inputs: unknown, opener = parent.opener): Scope {
  assertOpen(parent);
  const { runtime } = parent;
  const scope = new ScopeState(runtime, parent);
  if (opener && !opener.done) scope.opener = opener;
  scope.born = ++runtime.clock;
  try {
    if (inputs !== undefined || parent.parent) fillInputs(scope, parent, inputs);
  } catch (error) {
    throw toError(error, runtime.graph.redact);
  }
  return new Scope(scope);
}

export function lookUp(scope: ScopeState, key: unknown): Node {
  assertOpen(scope, key);
  const { graph } = scope.runtime;
  return graph.find(key) ?? refuse(scope, new Failure(graph.whyMissing(key)), key);
}

export function assertOpen(scope: ScopeState, key?: unknown): void {
  if (isClosing(scope)) refuse(scope, disposed(scope), key);
}

export function refuse(scope: ScopeState, failure: Failure, key: unknown): never {
  const name = isName(key) ? (key as Name) : typeof key === 'function' && nameOf(key);
  const whole = name === false ? failure : new Failure(failure.fault, name, failure);
  throw toError(whole, scope.runtime.graph.redact);
}

function tagged(scope: ScopeState, tag: Name): Node {
  assertOpen(scope);
  const nodes = scope.runtime.graph.tagged.get(tag) ?? NONE;
  let objects = 0;
  for (const node of nodes) if (node.lifetime === 'transient') objects += (node.call ?? node.handle).cost;
  if (objects > MAX_OBJECTS) {
    const text = `resolving the tag ${quote(tag)} would build more than ${MAX_OBJECTS} objects.`;
    refuse(scope, failure('LIMIT_EXCEEDED', undefined, text), undefined);
  }
  if (!isName(tag))
    refuse(scope, failure('UNKNOWN_KEY', undefined, `a tag is a name, not ${quote(tag)}.`), undefined);
  return listOf(nodes);
}
