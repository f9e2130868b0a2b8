// What the design promises of child containers, however calls overlap.
import assert from 'node:assert/strict';
import { Fault, lastBefore, NEVER, thingsIn, type Call, type Thing } from '../trace.js';
import { endsOf, lineOf, neededBy, sourcesOf, type Member } from './homes.js';
import { memberOf, type FamilyModel } from './model.js';
import { needUserUnscoped, refusalsOf } from './refusals.js';
import type { SiteCall } from './sites.js';

export const familyRules = [
  nothingHangs,
  failuresHaveAReason,
  oneInstanceToASlot,
  ownedIsDisposedOnce,
  neverBeforeItsOwnerEnds,
  neverWhileHeld,
  dependentsFirst,
  childrenFirst,
  closingWaitsForAll,
  startConcernsItsOwnEntries,
  failedStartIsUndone,
  failuresAreReported,
];

function nothingHangs({ uses }: FamilyModel) {
  for (const { began, ended } of uses.keys()) assert(ended !== NEVER, `the call at ${began} never settled`);
}

function failuresHaveAReason(model: FamilyModel) {
  const { trace, calls } = model;
  for (const [call, site] of model.uses) {
    const { does, began, ended, error } = call as SiteCall;
    if (does === 'dispose') continue;
    if (model.refusesFrom(site) < began) {
      // Disposers may still reach what is built through `lazy` and `current`.
      assert(error ? error.code === 'DISPOSED' : !does, `the call at ${began} should be DISPOSED`);
    } else if (error) {
      // Overlapping calls of `start` share one attempt.
      const first = calls.find((other) => other.error === error) ?? call;
      const excuses: Record<string, boolean> = {
        DISPOSED: model.mayCloseAt(site) < (does === 'start' ? ended : began),
        ASYNC_REQUIRED: does === 'resolve' || !does,
        CONSTRUCTION_FAILED:
          error.cause instanceof Fault && error.cause.at > lastBefore(trace.idle, first.began),
        ABORTED: model.abortsDuring(first.began, ended).some((abort) => site.line.includes(abort.site)),
      };
      assert(
        excuses[error.code] || isRefusedForItsSource(model, does ? first : call),
        `the call at ${began} had no reason to fail with ${error.code}`,
      );
    }
  }
}

const singletonsOf = (members: Member[]) =>
  members.filter(({ life, eager = true }) => life === 'singleton' && eager);

function isRefusedForItsSource(model: FamilyModel, call: Call) {
  const { does, site, error } = call as SiteCall;
  if (does && does !== 'start' && !model.askedBy(call)) return false;
  // `start` passes over a source that needs a scope, unless a singleton can't do without it.
  const asked = does === 'start' ? bootOf(site.home.members) : [model.askedBy(call)!];
  const read = model.failedOnARead(call);
  const since = lastBefore(model.trace.idle, call.began);
  const hadFault = model.trace.faults.some(
    ({ at, inDisposer }) => !inDisposer && since < at && at < call.ended,
  );
  if (!read) return refusalsOf(asked, hadFault).has(error.code);
  if (read.error.code !== 'SCOPE_REQUIRED' || model.failedOnARead(read)) return true;
  const homes = lineOf(model.scopeOf(call)?.home);
  const hasScope = homes.includes((site ?? memberOf((call as any).from)).home);
  if (does !== 'start') return !hasScope || needUserUnscoped(asked);
  return needUserUnscoped([
    ...asked,
    ...neededBy(site.home.members).filter(({ wrapper }) => asked.includes(wrapper!)),
  ]);
}

/** What `start` may build: singletons, also as cases or in wraps, and the sources that it validates. */
function bootOf(members: Member[]) {
  const needed = neededBy(members);
  const leadingOn = members.filter(({ routes }) => routes.length).flatMap(endsOf);
  const isBuilt = (one: Member) => endsOf(one).some(({ life }) => life === 'singleton');
  return [
    ...singletonsOf(members),
    ...leadingOn.filter(({ life }) => life === 'singleton'),
    ...leadingOn.filter(isBuilt).flatMap(({ wrapper }) => wrapper ?? []),
    ...needed.flatMap(sourcesOf).map(({ entry }) => entry),
  ];
}

function oneInstanceToASlot(model: FamilyModel) {
  for (const [slot, { site, keeper, things }] of model.slots) {
    const kept = [...things].filter((thing) => !model.mayBeUndone(site, thing));
    if (!keeper.cache) assert(kept.length <= 1, `${slot} gave ${kept.map(({ name }) => name)}`);
  }
}

/** A transient source outside any scope is the caller's, who never gets to see it. */
function mayBeUnseenSource(model: FamilyModel, { spec, builtIn }: Thing) {
  const asked = model.askedBy(builtIn!);
  if (!asked || builtIn!.error || spec.life !== 'transient' || model.uses.get(builtIn!)?.isScope)
    return false;
  const sources = neededBy([asked]).flatMap(sourcesOf);
  return neededBy(sources.map(({ entry }) => entry).filter(({ life }) => life === 'transient')).includes(
    spec as Member,
  );
}

function ownedIsDisposedOnce(model: FamilyModel) {
  for (const thing of model.trace.things) {
    const { name, made, spec, disposals } = thing;
    // What nobody received is cached, or was built for something that failed.
    const owner = model.places.get(thing)?.owner ?? (mayBeUnseenSource(model, thing) ? 'unsaid' : 'site');
    const due = !made || spec.dispose === 'none' || owner === 'caller' ? 0 : 1;
    const isRight = owner === 'unsaid' ? disposals <= due : disposals === due;
    assert(isRight, `${name} was disposed ${disposals} times, not ${due}`);
  }
}

/** Above all, a child's end or its failed `start` is nothing to what an ancestor owns. */
function neverBeforeItsOwnerEnds(model: FamilyModel) {
  for (const [thing, { site, owner, within }] of model.places) {
    if (!thing.disposals || owner !== 'site' || model.mayBeEvicted(within)) continue;
    const isDue = thing.closing > model.mayCloseAt(site) || model.mayBeUndone(site, thing);
    assert(isDue, `${thing.name} was disposed while ${site.name} was open`);
  }
}

function neverWhileHeld(model: FamilyModel) {
  for (const { site, value, began } of model.calls) {
    const until = site.isScope ? Math.max(began, model.mayCloseAt(site)) : began;
    for (const { name, closing } of thingsIn(value))
      assert(closing > until, `${name} was disposed while ${site.name} held it, from the call at ${began}`);
  }
}

function dependentsFirst(model: FamilyModel) {
  for (const thing of model.trace.things) {
    const used = model.doneAt(thing);
    for (const { name, closing } of thingsIn(thing.args.flat()))
      assert(closing > used, `${name} was disposed while ${thing.name} needed it`);
  }
}

function childrenFirst(model: FamilyModel) {
  const owned = [...model.places].filter(([{ disposals }, { owner }]) => disposals && owner === 'site');
  for (const [outer, { site, within }] of owned) {
    if (model.mayBeEvicted(within) || model.mayBeUndone(site, outer)) continue;
    for (const [inner, place] of owned) {
      if (place.site.line.indexOf(site) < 1) continue;
      assert(
        model.doneAt(inner) < outer.closing,
        `${outer.name} was disposed before ${inner.name}, which is further in`,
      );
    }
  }
}

function closingWaitsForAll(model: FamilyModel) {
  for (const thing of model.trace.things) {
    if (!thing.disposals) continue;
    const place = model.places.get(thing);
    const { line } = place?.owner === 'site' ? place.site : model.containerOf(memberOf(thing).home);
    for (const { site, ended } of model.callsOn(line, 'dispose'))
      assert(model.doneAt(thing) < ended, `${site.name} closed before ${thing.name} had`);
  }
}

function startConcernsItsOwnEntries(model: FamilyModel) {
  const { things } = model.trace;
  for (const start of model.callsOn(model.sites, 'start')) {
    const { members } = start.site.home;
    const needed = neededBy(bootOf(members));
    for (const thing of things.filter(({ builtIn }) => builtIn === start))
      assert(needed.includes(memberOf(thing)), `the start at ${start.began} had no use for ${thing.name}`);
    if (start.error || model.mayCloseAt(start.site) < start.ended) continue;
    for (const member of singletonsOf(members).filter(({ kind }) => kind === 'factory')) {
      const isBuilt = things.some(
        ({ spec, made, settled, closing }) =>
          spec === member && made && settled < start.ended && closing > start.ended,
      );
      assert(isBuilt, `the start at ${start.began} left ${member.label} unbuilt`);
    }
  }
}

function failedStartIsUndone(model: FamilyModel) {
  for (const start of model.failedStarts(model.sites)) {
    const { site, ended } = start;
    if (model.mayCloseAt(site) < ended) continue;
    const built = model.trace.things.filter(
      (thing) => thing.builtIn === start && memberOf(thing).home === site.home,
    );
    for (const thing of built)
      assert(
        !thing.disposals || model.doneAt(thing) < ended,
        `${thing.name} was still open when the start that built it had failed`,
      );
    for (const call of model.calls) {
      if (call.site === site || !built.some((thing) => thingsIn(call.value).has(thing))) continue;
      const later = model.calls.find(
        (next) => next.site === call.site && next.key && next.began > ended && !next.error,
      );
      assert(!later, `${call.site.name} had an instance of a failed start, and answered at ${later?.began}`);
    }
  }
}

function failuresAreReported(model: FamilyModel) {
  const closes = model
    .callsOn(model.sites, 'dispose')
    .filter((call) => call.error && !model.aborts.includes(call));
  for (const { error } of closes) assert.equal(error.code, 'DISPOSAL_FAILED');
  const errors = new Set([...closes, ...model.aborts].map(({ error }) => error));
  assert.deepEqual(
    [...errors]
      .flatMap((error) => error.errors.flatMap(({ at, inDisposer }: Fault) => (inDisposer ? at : [])))
      .sort(),
    model.trace.faults.flatMap(({ at, inDisposer }) => (inDisposer ? at : [])).sort(),
    'each disposer failure is reported once',
  );
}
