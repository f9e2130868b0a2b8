// Unrolls the interpreter for one node. Whatever isn't plain goes back to the interpreter.
import { blame } from '../graph/failure.js';
import { builds, type Call, type Node } from '../graph/node.js';
import { Pending } from '../graph/pending.js';
import { assemble, receive } from './construct.js';
import { fillWhenReady } from './held.js';
import { get, run } from './interpreter.js';
import { adoptInScope, ASYNC_DISPOSE, DISPOSE } from './ownership.js';
import { BUILDING, type Job, type Runtime } from './state.js';
import { MAX_STEPS, Unroller } from './unroller.js';

export type Code = (call: Call, job: Job) => unknown;

export function compile(root: Node, runtime: Runtime): Code | undefined {
  if (!builds(root) || root.inner || root.lifetime === 'singleton' || root.deps.length > MAX_STEPS)
    return undefined;
  const unroller = new Unroller(root, runtime);
  unroller.emit(root, 'call', 'call.params', undefined, 0);
  const { sites, lines, generator, variables } = unroller;

  const fail = (error: unknown, at: number, slots: unknown[]): unknown => {
    for (let site = sites[at]; site; site = site.up) {
      if (site.up && site.node.lifetime === 'scoped') slots[site.node.slot] = undefined;
      error = blame(error, site.node);
    }
    return error;
  };
  const locals = Array.from({ length: variables }, (_, index) => `,v${index}`).join('');
  const body = `const{scope}=job;let at=0,s${locals};try{
${lines.join('\n')}
return v0}catch(error){throw fail(error,at,s)}`;
  const helpers = {
    A: ASYNC_DISPOSE,
    D: DISPOSE,
    B: BUILDING,
    get,
    run,
    assemble,
    receive,
    adoptInScope,
    fillWhenReady,
    Pending,
    fail,
  };
  return generator.generate<Code>('call,job', body, helpers, runtime, unroller.declarations.join('\n'));
}
