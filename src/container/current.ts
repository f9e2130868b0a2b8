// The function that `current` injects.
import { currentScopes, Watch } from '../context/ambient.js';
import { labelOf } from '../graph/node.js';
import { jobIn, request } from '../interpreter/request.js';
import { disposed, isClosed, isClosing } from '../lifetimes/phase.js';
import { inputsOf, UNDEFINED } from '../lifetimes/slots.js';
import { Job, ScopeState, type ContainerState } from '../lifetimes/state.js';
import { failure } from '../outcomes/failure.js';
import type { Consumer } from '../plan/consumers.js';
import type { Plan } from '../plan/plan.js';
import { alreadyBuilt } from './already-built.js';
import { refuse, Scope } from './scope.js';

export function currentFunction({ node, planner, container }: Plan, consumer: Consumer): () => unknown {
  const plan = planner.of(node.inner!);
  const { key } = plan.node;
  let target = plan.node;
  while (target.kind === 'ref') target = target.inner!;

  const builtIn = (scope: ScopeState): unknown => {
    if (isClosed(scope)) refuse(scope, disposed(scope), key);
    const owner = scope.parent && scope;
    return alreadyBuilt(plan, undefined, new Job(scope, owner, undefined, false), owner, false);
  };
  const resolveIn = (scope: ScopeState): unknown =>
    isClosing(scope) ? builtIn(scope) : request(plan, undefined, jobIn(scope, plan), consumer);

  return () => {
    /** In a disposer, the scope that owns the instance. */
    let owner: ScopeState | undefined;
    for (let current = currentScopes(); current; current = current.outer) {
      if (current.scope instanceof Watch) current.scope.calls++;
      const scope = Scope.stateOf(current.scope);
      if (!scope || !isWithin(scope.container, container)) continue;
      if (owner) return resolveIn(differInInputs(owner, scope, container) ? owner : scope);
      if (!(current.scope instanceof ScopeState)) return resolveIn(scope);
      owner = scope;
      // After a deadline a disposer may outlast its scope. `inputsOf` still has that scope's inputs.
      const input = target.kind === 'input' ? inputsOf(scope, container)[planner.of(target).slot] : undefined;
      if (input !== undefined) return input === UNDEFINED ? undefined : input;
      try {
        return builtIn(scope);
      } catch {
        // An outer current scope may have the instance that the disposer's own scope lacks.
      }
    }
    if (owner) return resolveIn(owner);
    const text = `current(${labelOf(plan.node)}) was called with no current scope of its container.`;
    const remedy =
      'Call it inside runInScope(scope, ...), and not while a singleton or a shared flyweight is built.';
    return refuse(container.root, failure('SCOPE_REQUIRED', node, text, remedy), key);
  };
}

/** Two scopes with different values for one input serve different requests. */
function differInInputs(one: ScopeState, other: ScopeState, container: ContainerState): boolean {
  const others = inputsOf(other, container);
  return inputsOf(one, container).some((value, slot) => slot in others && others[slot] !== value);
}

function isWithin(container: ContainerState | undefined, ancestor: ContainerState): boolean {
  while (container && container !== ancestor) container = container.parent;
  return container !== undefined;
}
