// Walks the graph and builds. Each function returns the instance, or a `Pending` if it has to wait.
import type { Callback, Constructor, Name } from '../definitions/model.js';
import { Binder, type Bound } from '../graph/binder.js';
import { blame } from '../graph/failure.js';
import { isHeld, type Call, type Node } from '../graph/node.js';
import { Pending } from '../graph/pending.js';
import { fieldOf } from '../params/fields.js';
import { compile, type Code } from './compiler.js';
import { assemble, receive } from './construct.js';
import { flyweightFor } from './flyweights.js';
import { heldInstance } from './held.js';
import { lazyFunction } from './lazy.js';
import { Scope } from './scope.js';
import type { Job } from './state.js';
import { resume } from './waiting.js';

/** A dep of `owner`. */
export function get(node: Node, job: Job, owner: Call): unknown {
  if (node.ready) return node.instance;
  switch (node.kind) {
    case 'record':
    case 'all':
      return build(node.handle, job, owner);
    case 'param':
      return fieldOf(owner.params, node.target as Name);
    case 'nested':
      return children(node, job, owner);
    case 'lazy':
      return lazyFunction(node, job);
    case 'scopes':
      return Scope.opener(job.scope);
    default:
      return run(node.call ?? bind(node, undefined, job, false), job);
  }
}

export function bind(node: Node, params: unknown, job: Job, patient: boolean): Bound {
  const binder = new Binder(patient ? 'patient' : 'hurried', job.scope.runtime.graph.redact);
  const bound = binder.finish(binder.bind(node, params));
  if (params === undefined && binder.stable) node.call = bound as Call;
  return bound;
}

export function run(call: Bound, job: Job): unknown {
  if (call instanceof Pending) return resume(call, job, (ready: Call) => run(ready, job));
  const { node } = call;
  if (node.lifetime === 'transient') return enter(call, job);
  return isHeld(node) ? heldInstance(node, job.scope, job) : flyweightFor(call, job);
}

/** Builds one instance: by generated code if the node is hot, else step by step. */
export function enter(call: Call, job: Job): unknown {
  const { node } = call;
  if (node.code === undefined) {
    const { runtime } = job.scope;
    if (++node.uses < runtime.compileAfter) return build(call, job, call);
    node.code = compile(node, runtime) ?? interpret;
  }
  return (node.code as Code)(call, job);
}

const interpret: Code = (call, job) => build(call, job, call);

/** @param owner the call whose params `param` and `nested` read */
function build(call: Call, job: Job, owner: Call): unknown {
  const { node } = call;
  const { deps } = node;
  try {
    if (node.simple && call.params === undefined) {
      // Few arguments need no list.
      const count = deps.length;
      if (count === 0) return receive(node, invoke0(node), job);
      const a = need(deps[0]!, job, owner);
      if (count === 1) return job.waiting ? assemble(call, [a], job) : receive(node, invoke1(node, a), job);
      const b = need(deps[1]!, job, owner);
      if (count === 2)
        return job.waiting ? assemble(call, [a, b], job) : receive(node, invoke2(node, a, b), job);
      const args = new Array<unknown>(count);
      args[0] = a;
      args[1] = b;
      for (let index = 2; index < count; index++) args[index] = need(deps[index]!, job, owner);
      if (job.waiting) return assemble(call, args, job);
      return receive(node, invoke(node, args), job);
    }
    const args = call.inner ? [run(call.inner, job)] : [];
    for (let index = 0; index < deps.length; index++) args.push(need(deps[index]!, job, owner));
    return assemble(call, args, job);
  } catch (error) {
    throw blame(error, node);
  }
}

/** Like `get`, but a transient counts towards the heat of what it is built for, not its own. */
function need(node: Node, job: Job, owner: Call): unknown {
  if (node.ready) return node.instance;
  const { call } = node;
  return node.inline ? build(call!, job, call!) : get(node, job, owner);
}

function invoke({ kind, target }: Node, args: unknown[]): unknown {
  return kind === 'class' ? new (target as Constructor)(...args) : (target as Callback)(...args);
}

function invoke0({ kind, target }: Node): unknown {
  return kind === 'class' ? new (target as Constructor)() : (target as Callback)();
}

function invoke1({ kind, target }: Node, a: unknown): unknown {
  return kind === 'class' ? new (target as Constructor)(a) : (target as Callback)(a);
}

function invoke2({ kind, target }: Node, a: unknown, b: unknown): unknown {
  return kind === 'class' ? new (target as Constructor)(a, b) : (target as Callback)(a, b);
}

function children(marker: Node, job: Job, owner: Call): unknown {
  const found = owner.children?.get(marker);
  if (!Array.isArray(found)) return found && run(found as Call, job);
  return assemble(
    marker.handle,
    (found as Call[]).map((child) => run(child, job)),
    job,
  );
}
