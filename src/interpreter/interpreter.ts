// Walks the graph and builds. Each function returns the instance, or a `Pending` if it has to wait.
// A chain of 1,000 must fit on the stack, so dispatch returns the function to call and doesn't call it.
import type { Name } from '../definitions/model.js';
import { Binder, type Bound, type Early } from '../binding/binder.js';
import { blame } from '../outcomes/failure.js';
import type { Call, Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import { fieldOf } from '../params/fields.js';
import { compile, type Code } from '../compiler/compiler.js';
import { assemble } from './construct.js';
import { flyweightFor } from '../lifetimes/flyweights.js';
import { heldFor, heldInstance } from '../lifetimes/slots.js';
import { lazyFunction } from './lazy.js';
import { recipeFor } from '../compiler/recipe.js';
import { Scope } from '../container/scope.js';
import type { Job, Runtime } from '../lifetimes/state.js';
import { resume } from '../lifetimes/waiting.js';

/** A dep of `owner`. */
export function get(node: Node, job: Job, owner: Call): unknown {
  if (node.ready) return node.instance;
  if (node.inline) {
    const { runtime } = job.scope;
    // Generated code covers what it is built for, so a transient needs none of its own.
    return (runtime.generates ? build : codeFor(node, runtime))(node.call!, job);
  }
  if (node.binding) return heldInstance(node, job.scope, job);
  if (node.marker) return node.deps.length ? list(node, job, owner) : supply(node, job, owner);
  const call = node.call ?? bind(node, undefined, job);
  return call instanceof Pending ? run(call, job) : runnerFor(call.node, job)(call, job);
}

export function bind(node: Node, params: unknown, job: Job, early?: Early): Bound {
  const binder = new Binder('resolve', job.scope.runtime.graph, early);
  const bound = binder.finish(binder.bind(node, params));
  if (params === undefined && binder.stable) node.call = bound as Call;
  return bound;
}

export function run(call: Bound, job: Job): unknown {
  if (call instanceof Pending) return resume(call, job, (ready: Call) => run(ready, job));
  return runnerFor(call.node, job)(call, job);
}

function runnerFor(node: Node, job: Job): Code {
  if (node.lifetime === 'transient') return codeFor(node, job.scope.runtime);
  return node.flyweight ? flyweightFor : heldFor;
}

/** What builds one instance: generated code or a recipe if the node is hot, else the interpreter. */
export function codeFor(node: Node, runtime: Runtime): Code {
  if (node.code === undefined && ++node.uses >= runtime.hotAfter)
    node.code = (runtime.generates && compile(node, runtime)) || recipeFor(node);
  return (node.code as Code | undefined) ?? build;
}

export function build(call: Call, job: Job): unknown {
  const { node } = call;
  const { deps } = node;
  try {
    let filled = call.inner ? 1 : 0;
    const args = new Array<unknown>(filled + deps.length);
    if (call.inner) args[0] = runnerFor(call.inner.node, job)(call.inner, job);
    for (let index = 0; index < deps.length; index++) {
      const dep = deps[index]!;
      args[filled++] = dep.ready ? dep.instance : get(dep, job, call);
    }
    return assemble(call, args, job);
  } catch (error) {
    throw blame(error, node);
  }
}

/** A record of deps, or a tag's entries. */
function list(marker: Node, job: Job, owner: Call): unknown {
  const items: unknown[] = [];
  for (let index = 0; index < marker.deps.length; index++) {
    const dep = marker.deps[index]!;
    items.push((dep.kind === 'all' ? list : get)(dep, job, owner));
  }
  return assemble(marker.handle, items, job);
}

function supply(marker: Node, job: Job, owner: Call): unknown {
  switch (marker.kind) {
    case 'param':
      return fieldOf(owner.params, marker.target as Name);
    case 'lazy':
      return lazyFunction(marker, job);
    case 'scopes':
      return Scope.opener(job);
    case 'nested': {
      const found = owner.children?.get(marker);
      if (!Array.isArray(found)) return found && run(found as Call, job);
      return assemble(
        marker.handle,
        (found as Call[]).map((child) => run(child, job)),
        job,
      );
    }
    default:
      return list(marker, job, owner);
  }
}
