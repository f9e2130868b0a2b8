// What happens when a deadline passes: everything that remains is called in order, and nothing is awaited.
import { labelOf } from '../graph/node.js';
import { Disposing } from '../lifetimes/disposal.js';
import { rememberOwners } from '../lifetimes/late.js';
import { abandon } from '../lifetimes/ownership.js';
import { endWork, innermostFirst } from '../lifetimes/scope-tree.js';
import { keepInputs } from '../lifetimes/slots.js';
import {
  Wait,
  type DisposerFailure,
  type ScopeState,
  type Service,
  type Starting,
} from '../lifetimes/state.js';
import { failure } from '../outcomes/failure.js';
import { beginClosing, finish, takeOwned } from './closing.js';
import { awaitedIn, blockersOf } from './deadline.js';
import { stopping } from './stopping.js';

/** For each scope, the calls of `dispose` that are waiting, for a deadline to release. */
export const whenForced = new WeakMap<ScopeState, (() => void)[]>();

/** Closes these scopes or containers at once, with all within them. */
export function forceClose(scopes: readonly ScopeState[], failures: DisposerFailure[]): void {
  for (const scope of innermostFirst(scopes))
    if (!scope.parent) forceStop(scope, scope.runtime.services, failures);
  for (const scope of scopes) if (!scope.closing) beginClosing(scope);
  for (const scope of innermostFirst(scopes)) {
    if (!scope.closing) beginClosing(scope);
    dropWork(scope, failures);
    scope.disposing?.rush(failures);
    for (let owned; (owned = takeOwned(scope)).length;)
      new Disposing(scope, owned, failures).rush(failures, true);
    dropWork(scope, failures);
    for (const kept of scope.failures ?? []) failures.push(kept);
    scope.failures = undefined;
    keepInputs(scope);
    finish(scope);
    whenForced
      .get(scope)
      ?.splice(0)
      .forEach((resume) => resume());
  }
}

export function forceStop(root: ScopeState, services: readonly Service[], failures: DisposerFailure[]): void {
  for (const work of [...(root.work ?? [])]) if (work instanceof Disposing && work.stops) work.rush(failures);
  stopping(root, services, failures)?.rush(failures, true);
}

/** Gives up on all that the scope is waiting for. What a construction gives later is disposed on arrival. */
export function dropWork(scope: ScopeState, failures: DisposerFailure[]): void {
  let hasRemembered = false;
  for (let work; (work = scope.work?.at(-1)); endWork(scope, work)) {
    if (work instanceof Disposing) work.rush(failures);
    (work as Partial<Starting>).giveUp?.();
    if (!(work instanceof Wait)) continue;
    const node = blockersOf(work)[0]?.node;
    const text = `a deadline passed while ${node ? labelOf(node) : 'it'} was being built.`;
    const reason = failure('ABORTED', node, text);
    if (!hasRemembered) rememberOwners(scope);
    hasRemembered = true;
    work.promises = 0;
    for (const pending of awaitedIn(work).toReversed()) pending.settle(true, reason);
    abandon(work.job, reason);
  }
}
