// What happens when a deadline passes: every remaining hook and disposer is called in order, and none is awaited.
import { append } from '../graph/walk.js';
import { labelOf } from '../graph/node.js';
import { startDisposing, takeUnreported } from '../lifetimes/disposal.js';
import { rememberOwners } from '../lifetimes/late.js';
import { abandon } from '../lifetimes/ownership.js';
import { beginClosing, endClosing } from '../lifetimes/phase.js';
import type { Report } from '../lifetimes/report.js';
import { endWork, innermostFirst } from '../lifetimes/scope-tree.js';
import { keepInputs } from '../lifetimes/slots.js';
import type { ScopeState } from '../lifetimes/state.js';
import { failure } from '../outcomes/failure.js';
import { takeOwned } from './closing.js';
import { blockersOf } from './holdups.js';
import { containersIn, startStopping } from './stopping.js';

const listeners = new WeakMap<ScopeState, (() => void)[]>();

export function onForcedClose(scope: ScopeState, listener: () => void): void {
  append(listeners, scope, listener);
}

/** Closes these scopes or containers at once, with their descendants. */
export function forceClose(scopes: readonly ScopeState[], report: Report): void {
  for (const root of containersIn(scopes)) forceStop(root, report);
  scopes.forEach(beginClosing);
  for (const scope of innermostFirst(scopes)) {
    beginClosing(scope);
    dropWork(scope, report);
    scope.disposing?.giveUp(report);
    for (let owned; (owned = takeOwned(scope)).length;) startDisposing(scope, owned, report).rush();
    // Those disposers may have begun more work.
    dropWork(scope, report);
    takeUnreported(scope, report);
    keepInputs(scope);
    endClosing(scope);
    for (const listener of listeners.get(scope)?.splice(0) ?? []) listener();
  }
}

export function forceStop(root: ScopeState, report: Report, services = root.container.services): void {
  for (const work of [...(root.work ?? [])]) if (work.kind === 'stopping') work.giveUp(report);
  startStopping(root, services, report)?.rush();
}

/** Abandons all the scope's work. An instance that arrives later is disposed on arrival. */
export function dropWork(scope: ScopeState, report: Report): void {
  let hasRemembered = false;
  for (let work; (work = scope.work?.at(-1)); endWork(scope, work)) {
    if (work.kind !== 'building') {
      work.giveUp?.(report);
      continue;
    }
    const { promised = [], result } = work;
    const awaited = result ? [...promised, result] : promised;
    const node = blockersOf(awaited)[0]?.node;
    const text = `a deadline passed while ${node ? labelOf(node) : 'it'} was being built.`;
    const reason = failure('ABORTED', node, text);
    if (!hasRemembered) rememberOwners(scope);
    hasRemembered = true;
    work.unsettled = 0;
    for (const pending of awaited.toReversed()) pending.settle(true, reason);
    abandon(work.job, reason);
  }
}
