// What the design promises of `start` and `stop` hooks.
import assert from 'node:assert/strict';
import { thingsIn, type Call, type Hook, type Thing } from '../trace.js';
import { memberOf, type FamilyModel } from './model.js';
import type { Site, SiteCall } from './sites.js';

export const hookRules = [
  startsAndStopsAlternate,
  hooksGetALiveInstance,
  startRunsEveryHook,
  startsInOrder,
  failedStartStopsWhatItStarted,
  stopsInOrder,
  stopsComeBeforeDisposers,
  containerResolvesWhileStopping,
];

const hooksOf = ({ trace }: FamilyModel, kind: Hook['kind']) =>
  trace.hooks.filter((hook) => hook.kind === kind);
const historyOf = ({ trace }: FamilyModel, thing: Thing) =>
  trace.hooks.filter((hook) => hook.thing === thing);
const containerOf = (model: FamilyModel, thing: Thing) => model.containerOf(memberOf(thing).home);
const wasGivenUp = (model: FamilyModel, { thing, ended }: Hook) =>
  model.abortsDuring(thing.born, ended).length > 0;
const doneAt = (model: FamilyModel, hook: Hook) => (wasGivenUp(model, hook) ? hook.began : hook.ended);

/** The container hears of a hook's end some promises later. */
const wasCutShort = (model: FamilyModel, { began, ended }: Hook) =>
  model.abortsDuring(began, model.idleAfter(ended)).length > 0;

/** The `start` hook that a `stop` hook answers, if it has one. */
const startBefore = (model: FamilyModel, stop: Hook) =>
  historyOf(model, stop.thing).findLast(({ kind, began }) => kind === 'start' && began < stop.began);

const runningSince = (model: FamilyModel, stop: Hook) =>
  startBefore(model, stop)?.ended ?? (model.wrapperOf(stop.thing) ?? stop.thing).settled;

/** Its construction or its `start` hook ended only after an abort, so it can keep no place in an order. */
function isLate(model: FamilyModel, stop: Hook) {
  const start = startBefore(model, stop);
  return model.mayBeLate(stop.thing) || (!!start && wasCutShort(model, start));
}

/** An instance that was built before a `start()` that failed stays, so the next attempt starts it anew. */
function startsAndStopsAlternate(model: FamilyModel) {
  for (const thing of model.trace.things) {
    const { start, stop, wrapper } = memberOf(thing);
    // A wrap that fails is a construction that fails.
    const isBuilt = thing.made && (!wrapper || !!model.wrapperOf(thing)?.made);
    let isRunning = isBuilt && !start;
    let last: Hook | undefined;
    for (const hook of historyOf(model, thing)) {
      if (hook.kind === 'stop') {
        assert(
          isRunning && (last?.ended ?? 0) < hook.began,
          `${thing.name} was stopped, and was not running`,
        );
      } else if (last) {
        const failed = model.failedStarts([containerOf(model, thing)]);
        const isRetry = failed.some(({ ended }) => last!.began < ended && ended < hook.began);
        // A request may start a child again while an ancestor that has stopped the child is draining.
        const isDraining = model
          .callsOn(containerOf(model, thing).line.slice(1), 'dispose')
          .some(({ began, ended }) => began < hook.began && hook.began < ended);
        assert(
          (isRetry || (isDraining && stop)) && last.ended < hook.began && !(isRunning && stop),
          `${thing.name} was started twice`,
        );
      }
      if (hook.kind === 'start') last = hook;
      isRunning = hook.kind === 'start' && hook.succeeded;
    }
    // With no `start` hook, one that arrives after an abort need only be disposed.
    assert(
      !isRunning || !stop || (!start && model.mayBeLate(model.wrapperOf(thing) ?? thing)),
      `${thing.name} was never stopped`,
    );
  }
}

function hooksGetALiveInstance(model: FamilyModel) {
  for (const hook of model.trace.hooks) {
    const { kind, thing, began } = hook;
    assert(thing.settled < began, `the ${kind} of ${thing.name} ran before it was built`);
    if (kind === 'stop' && isLate(model, hook)) continue;
    for (const { name, closing } of thingsIn(thing))
      assert(
        doneAt(model, hook) < closing,
        `${name} was disposed before the ${kind} of ${thing.name} had ended`,
      );
  }
}

function startRunsEveryHook(model: FamilyModel) {
  for (const { site, error, began, ended } of model.callsOn(model.sites, 'start')) {
    if (error || model.mayCloseAt(site) < ended) continue;
    for (const member of site.home.members.filter(({ start }) => start)) {
      const isRunning = model.trace.things.some((thing) => {
        const last = historyOf(model, thing).findLast((hook) => hook.began < ended);
        return (
          thing.spec === member &&
          thing.closing > ended &&
          last?.kind === 'start' &&
          last.succeeded &&
          last.ended < ended
        );
      });
      assert(isRunning, `the start at ${began} left ${member.label} unstarted`);
    }
  }
}

function startsInOrder(model: FamilyModel) {
  const starts = hooksOf(model, 'start');
  for (const hook of starts) {
    const { does, site } = hook.context as SiteCall;
    const { name } = hook.thing;
    assert(
      does === 'start' && site === containerOf(model, hook.thing),
      `${name} was started by another call`,
    );
    for (const { builtIn, settled, name: other } of model.trace.things)
      assert(
        builtIn !== hook.context || settled < hook.began,
        `${name} was started before ${other} was built`,
      );
    for (const earlier of starts.filter(
      ({ context, began }) => context === hook.context && began < hook.began,
    )) {
      assert(
        earlier.succeeded && earlier.ended < hook.began,
        `${name} didn't wait for ${earlier.thing.name} to start`,
      );
      assert(
        !thingsIn(earlier.thing).has(hook.thing),
        `${earlier.thing.name} started before its dep ${name}`,
      );
    }
  }
}

function failedStartStopsWhatItStarted(model: FamilyModel) {
  for (const start of hooksOf(model, 'start')) {
    const { thing, context, succeeded, began } = start;
    const { error, site, ended: failedAt } = context as SiteCall;
    if (!error || !succeeded || !memberOf(thing).stop || model.mayCloseAt(site) < failedAt) continue;
    if (wasCutShort(model, start)) continue;
    const stop = historyOf(model, thing).find((hook) => hook.began > began);
    assert(
      stop && doneAt(model, stop) < failedAt,
      `${thing.name} was still running when its start had failed`,
    );
  }
}

/** A failed `start()` stops only the children that are used during it, and that use may come amid its stops. */
function mayHaveJoinedLate(model: FamilyModel, { thing, context, began }: Hook) {
  const first = hooksOf(model, 'stop').find((stop) => stop.context === context)!;
  const isMeanwhile = ([use, { line }]: [Call, Site]) =>
    line.includes(containerOf(model, thing)) && first.began < use.began && use.began < began;
  return (context as SiteCall).does === 'start' && [...model.uses].some(isMeanwhile);
}

function stopsInOrder(model: FamilyModel) {
  const stops = hooksOf(model, 'stop').filter((stop) => !isLate(model, stop));
  for (const first of stops) {
    for (const second of stops.filter(
      ({ context, began }) => context === first.context && began > first.began,
    )) {
      const [a, b] = [first.thing, second.thing];
      const [startA, startB] = [startBefore(model, first), startBefore(model, second)];
      assert(doneAt(model, first) < second.began, `${a.name} and ${b.name} were stopped at the same time`);
      // One that came up while the others were stopping can only go last. The container hears of that a little later.
      if (model.idleAfter(runningSince(model, second)) > first.context!.began) continue;
      const isChildOf =
        containerOf(model, b).line.indexOf(containerOf(model, a)) > 0 && !mayHaveJoinedLate(model, second);
      const startedLater = startA && startA.context === startB?.context && startA.began < startB!.began;
      assert(!isChildOf && !startedLater && !thingsIn(b).has(a), `${a.name} was stopped before ${b.name}`);
    }
  }
}

function stopsComeBeforeDisposers(model: FamilyModel) {
  for (const stop of hooksOf(model, 'stop')) {
    const { thing, context } = stop;
    const { does, began } = context as SiteCall;
    if (does !== 'dispose' || isLate(model, stop) || runningSince(model, stop) > began) continue;
    for (const { name, disposedIn, closing } of model.trace.things)
      assert(
        disposedIn !== context || doneAt(model, stop) < closing,
        `${name} was disposed before ${thing.name} had stopped`,
      );
  }
}

function containerResolvesWhileStopping(model: FamilyModel) {
  for (const stop of hooksOf(model, 'stop')) {
    const { does, site, began } = stop.context as SiteCall;
    if (does !== 'dispose' || runningSince(model, stop) > began) continue;
    for (const call of model.calls) {
      const isMeanwhile = call.site === site && stop.began < call.began && call.began < stop.ended;
      if (
        !isMeanwhile ||
        !(call.key || call.does === 'createScope') ||
        model.abortsDuring(0, call.ended).length
      )
        continue;
      const isClosedFromAbove = site.line[1] && model.mayCloseAt(site.line[1]) < call.began;
      assert(
        isClosedFromAbove || call.error?.code !== 'DISPOSED' || model.failedOnARead(call),
        `${site.name} refused the call at ${call.began} while it was stopping`,
      );
    }
  }
}
