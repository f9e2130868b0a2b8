// The function that `current` injects.
import { labelOf } from '../graph/node.js';
import { jobIn, request } from '../interpreter/request.js';
import { currentScopes } from '../lifetimes/ambient.js';
import type { Runtime } from '../lifetimes/state.js';
import { failure } from '../outcomes/failure.js';
import type { Consumer } from '../plan/consumers.js';
import type { Plan } from '../plan/plan.js';
import { assertOpen, refuse, Scope } from './scope.js';

export function currentFunction({ node, planner, runtime }: Plan, consumer: Consumer): () => unknown {
  const plan = planner.of(node.inner!);
  const { key } = plan.node;
  return () => {
    for (let current = currentScopes(); current; current = current.outer) {
      const scope = Scope.stateOf(current.scope);
      if (!scope || !isWithin(scope.runtime, runtime)) continue;
      assertOpen(scope, key);
      return request(plan, undefined, jobIn(scope, plan), consumer);
    }
    const text = `current(${labelOf(plan.node)}) was called with no current scope of its container.`;
    const remedy =
      'Call it inside runInScope(scope, ...), and not while a singleton or a shared flyweight is built.';
    return refuse(runtime.root, failure('SCOPE_REQUIRED', node, text, remedy), key);
  };
}

function isWithin(runtime: Runtime | undefined, ancestor: Runtime): boolean {
  while (runtime && runtime !== ancestor) runtime = runtime.parent;
  return runtime !== undefined;
}
