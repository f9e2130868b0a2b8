// The function that `current` injects.
import { currentScopes, Watch } from '../context/ambient.js';
import { labelOf } from '../graph/node.js';
import { jobIn, request } from '../interpreter/request.js';
import { disposed, isClosed, isClosing } from '../lifetimes/scope-tree.js';
import { Job, type Runtime, type ScopeState } from '../lifetimes/state.js';
import { failure } from '../outcomes/failure.js';
import type { Consumer } from '../plan/consumers.js';
import type { Plan } from '../plan/plan.js';
import { alreadyBuilt } from './already-built.js';
import { refuse, Scope } from './scope.js';

export function currentFunction({ node, planner, runtime }: Plan, consumer: Consumer): () => unknown {
  const plan = planner.of(node.inner!);
  const { key } = plan.node;
  const builtIn = (scope: ScopeState): unknown => {
    if (isClosed(scope)) refuse(scope, disposed(scope), key);
    const owner = scope.parent && scope;
    return alreadyBuilt(plan, undefined, new Job(scope, owner, undefined, false), owner, false);
  };

  return () => {
    for (let current = currentScopes(); current; current = current.outer) {
      if (current.scope instanceof Watch) current.scope.calls++;
      const scope = Scope.stateOf(current.scope);
      if (!scope || !isWithin(scope.runtime, runtime)) continue;
      const isForDisposer = scope === current.scope;
      if (!isForDisposer || !current.outer)
        return isClosing(scope) ? builtIn(scope) : request(plan, undefined, jobIn(scope, plan), consumer);
      try {
        return builtIn(scope);
      } catch {
        // What its own scope lacks, a disposer gets where the constructor got it.
      }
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
