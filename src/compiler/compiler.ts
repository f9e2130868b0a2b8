// Unrolls the interpreter for one node. Whatever isn't plain goes back to the interpreter.
import { builds, type Call, type Node } from '../graph/node.js';
import { awaiting, Pending } from '../outcomes/pending.js';
import { isPromise } from '../params/fields.js';
import { assemble, receive } from '../interpreter/construct.js';
import { build, get, run } from '../interpreter/interpreter.js';
import { adoptInScope, fillLater } from './jobless.js';
import { ASYNC_DISPOSE, DISPOSE } from '../lifetimes/ownership.js';
import { BUILDING, UNDEFINED, Job, type Runtime, type ScopeState } from '../lifetimes/state.js';
import { blameSite, MAX_STEPS, Unroller } from './unroller.js';

/** @param last whether the job builds nothing after this */
export type Code = ((call: Call, job: Job, last?: boolean) => unknown) & { fill?: Fill };

/** Builds a scoped instance into its empty slot, without a job of its own. */
type Fill = (scope: ScopeState, asker: Job | undefined) => unknown;

export function compile(root: Node, runtime: Runtime): Code | undefined {
  if (!builds(root) || root.inner || root.lifetime === 'singleton' || root.deps.length > MAX_STEPS)
    return undefined;
  const unroller = new Unroller(root, runtime);
  const fillsSlot = unroller.isJobless(root);
  if (fillsSlot) unroller.emitJobless(root, undefined, 0);
  else unroller.emit(root, 'call', 'call.params', undefined, 0);
  const { sites, lines, generator, variables } = unroller;

  const fail = (error: unknown, at: number, slots: unknown[]): unknown => {
    for (let site = sites[at]; site; site = site.up) {
      if ((site.up ?? fillsSlot) && site.node.lifetime === 'scoped') slots[site.node.slot] = undefined;
    }
    return blameSite(error, sites[at]);
  };
  const locals = Array.from({ length: variables }, (_, index) => `,v${index}`).join('');
  const body = `${fillsSlot ? 'let s=scope.slots' : 'const{scope}=job;let s'},at=0${locals};try{
${lines.join('\n')}
return v0}catch(error){throw fail(error,at,s)}`;
  const helpers = {
    A: ASYNC_DISPOSE,
    D: DISPOSE,
    B: BUILDING,
    U: UNDEFINED,
    get,
    run,
    assemble,
    receive,
    adoptInScope,
    fillLater,
    awaiting,
    isPromise,
    Pending,
    Job,
    fail,
  };
  if (!fillsSlot) return generator.generate<Code>('call,job', body, helpers, runtime);
  const fill = generator.generate<Fill>('scope,job', body, helpers, runtime);
  // A copy of the interpreter's function, since each node has a `fill` of its own.
  return fill && Object.assign(build.bind(undefined), { fill });
}
