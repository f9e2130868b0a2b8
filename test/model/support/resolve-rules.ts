// What the design promises of resolves.
import assert from 'node:assert/strict';
import type { Model } from './model.js';
import { recipeOf, refusalsOf, stepsOf, type Plan } from './plans.js';
import { closureOf, isScoped } from './specs.js';
import { Fault, lastBefore, NEVER, Thing, type Call, type Request } from './trace.js';

export const resolveRules = [
  nothingHangs,
  oneInstanceToASlot,
  initRunsOnce,
  oneClassToACombination,
  failuresHaveAReason,
];

function nothingHangs({ trace }: Model) {
  for (const call of [...trace.requests, ...trace.starts, ...trace.scopes.flatMap(({ closes }) => closes)])
    assert(call.ended !== NEVER, `the call at ${call.began} never settled`);
}

function oneInstanceToASlot(model: Model) {
  for (const [slot, [first, ...others]] of model.slots) {
    for (const { thing, plan, at } of others) {
      const left = model.mayHaveLeft(plan, Math.min(first!.thing.born, thing.born), Math.max(first!.at, at));
      assert(left, `${slot} gave both ${first!.thing.name} and ${thing.name}`);
    }
  }
}

function initRunsOnce({ trace }: Model) {
  for (const { name, inits, args } of trace.things) {
    assert(inits <= 1, `init ran ${inits} times on ${name}`);
    for (const arg of args.flat())
      assert(
        !(arg instanceof Thing) || arg.ready || arg.role === 'given',
        `${name} got an unfinished instance`,
      );
  }
}

function oneClassToACombination({ trace }: Model) {
  const classes = new Map<string, unknown>();
  for (const { spec, Class } of trace.things) {
    if (!Class) continue;
    const combination = `${spec.label} with [${Class.traits}]`;
    assert((classes.get(combination) ?? Class) === Class, `the class of ${combination} was made twice`);
    classes.set(combination, Class);
  }
}

function failuresHaveAReason(model: Model) {
  for (const [request, { scope, plans }] of model.asked) {
    const { began, error, from, dep } = request;
    const isLazy = from instanceof Thing;
    const refusals = refusalsOf(plans, model.inputsOf(scope));
    if (model.closedAt(scope) < began) {
      // Disposers may still reach what is built through `lazy`.
      assert(error ? error.code === 'DISPOSED' : isLazy, `the call at ${began} should be DISPOSED`);
    } else if (!error) {
      assert(!refusals.size, `the call at ${began} should have failed with ${[...refusals]}`);
    } else {
      const excused =
        refusals.has(error.code) ||
        (error.code === 'DISPOSED' && model.mayCloseAt(scope) < began) ||
        (error.code === 'ASYNC_REQUIRED' && mayHaveToWait(model, request, plans)) ||
        (error.code === 'CYCLE' && (mayReenter(model, request, plans) || sharesACycle(model, request))) ||
        isFreshFault(model, request);
      assert(excused, `the call at ${began} had no reason to fail with ${error.code}`);
      // The manual doesn't say whether a class that was asked for goes by its entry's key or its own name.
      const names = [dep.to, request.byClass?.name ?? dep.to];
      if (!isLazy && dep.kind === 'key')
        assert(names.includes(error.path[0]), `the path of the call at ${began} is [${error.path}]`);
    }
  }
  for (const start of model.trace.starts) {
    const closed = model.closedAt(model.root) < start.ended && start.error?.code === 'DISPOSED';
    // Overlapping calls share one attempt.
    const first = model.trace.starts.find(({ error }) => error === start.error)!;
    assert(
      !start.error || closed || isFreshFault(model, first),
      `start at ${start.began} had no reason to fail`,
    );
  }
}

/** A failure is never cached: the cause was thrown during the call, or was still on its way when it began. */
function isFreshFault({ trace }: Model, { error, began }: Call) {
  const { code, cause } = error;
  return code === 'CONSTRUCTION_FAILED' && cause instanceof Fault && cause.at > lastBefore(trace.idle, began);
}

function mayHaveToWait({ trace, specs }: Model, { sync, began, ended }: Request, plans: Plan[]) {
  const isSlow = (plan: Plan) => recipeOf(plan).async || recipeOf(plan).init === 'async';
  const started = trace.starts.some((start) => !start.error && start.ended < began);
  const isStarted = ({ spec, wrapper }: Plan) =>
    started && !wrapper && spec.life === 'singleton' && spec.kind !== 'named' && specs.has(spec.label);
  if (sync && [...stepsOf(plans)].some(({ spec }) => spec.schema === 'async')) return !plans.every(isStarted);
  if (!sync || plans.every(isStarted) || ![...stepsOf(plans)].some(isSlow)) return false;
  // Something must really have been in flight, if only a factory that passes its dep on.
  const since = lastBefore(trace.idle, began);
  const inFlight = trace.things.some(
    ({ born, settled }) => born < ended && settled > since && settled > born,
  );
  return inFlight || [...stepsOf(plans)].some(({ spec }) => spec.kind === 'pass' && spec.async);
}

function mayReenter({ specs }: Model, { eager, from }: Request, plans: Plan[]) {
  const reach = closureOf(
    specs,
    [...stepsOf(plans)].map(({ spec }) => spec),
  );
  return !!eager && reach.has((from as Thing).spec);
}

/** A failure reaches all who share a construction, and so does the `CYCLE` of a call that came back to its maker. */
function sharesACycle(model: Model, request: Request) {
  const { scope, plans } = model.asked.get(request)!;
  const since = lastBefore(model.trace.idle, request.began);
  const faultOf = ({ error }: Request) => error?.message.split('\n')[0];
  return [...model.asked].some(([other, asked]) => {
    const overlaps = other.began < request.ended && since < other.ended;
    if (!overlaps || faultOf(other) !== faultOf(request)) return false;
    const slots = [...stepsOf(asked.plans)].map(({ slot }) => slot);
    const isShared = (step: Plan) =>
      step.life !== 'transient' && slots.includes(step.slot) && (!isScoped(step) || scope === asked.scope);
    return mayReenter(model, other, [...stepsOf(plans)].filter(isShared));
  });
}
