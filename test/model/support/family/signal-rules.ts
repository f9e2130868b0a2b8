// What the design promises of a signal. That nothing late is leaked follows from the rules of ownership.
import assert from 'node:assert/strict';
import { memberOf, type FamilyModel } from './model.js';

export const signalRules = [
  aSignalEndsTheWait,
  abortedDisposeCallsAllThatRemains,
  lateArrivalsGoAtOnce,
  pendingHooksAreNamed,
];

function aSignalEndsTheWait(model: FamilyModel) {
  for (const { began, firedAt, ended } of model.calls)
    assert(ended <= model.idleAfter(firedAt), `the call at ${began} went on waiting after its signal`);
}

function abortedDisposeCallsAllThatRemains(model: FamilyModel) {
  for (const { site, does, began, ended } of model.aborts) {
    if (does !== 'dispose') continue;
    for (const [thing, place] of model.places) {
      if (!thing.disposals || place.owner !== 'site' || !place.site.line.includes(site)) continue;
      assert(thing.closing < ended, `the aborted call at ${began} left ${thing.name} open`);
    }
  }
}

/** It must not wait for a later `dispose()`, since there may be none. */
function lateArrivalsGoAtOnce(model: FamilyModel) {
  const constructions = [...model.trace.things, ...model.trace.passes].sort((a, b) => a.born - b.born);
  for (const { site, does, began, firedAt, ended } of model.aborts) {
    for (const thing of model.trace.things) {
      const { name, builtIn, born, settled, disposals, closing } = thing;
      const { line } = model.containerOf(memberOf(thing).home);
      const isAbandoned =
        does === 'dispose' ? line.includes(site) : line[0] === site && builtIn!.began === began;
      if (!disposals || !isAbandoned || born > firedAt || settled < ended) continue;
      // A retry may get the same object, so an arrival is held while the container builds anew.
      const mayHoldIt = (other: (typeof constructions)[number]) => {
        const home = model.containerOf(memberOf(other).home);
        return does === 'start' && line.includes(home) && (home !== site || other.born > firedAt);
      };
      let due = model.idleAfter(settled);
      for (const other of constructions)
        if (other.born < due && other.settled > due && mayHoldIt(other)) due = model.idleAfter(other.settled);
      assert(closing < due, `${name} arrived after an abort, and stayed open`);
    }
  }
}

function pendingHooksAreNamed(model: FamilyModel) {
  for (const call of model.aborts) {
    for (const { kind, thing, context, began, ended } of model.trace.hooks) {
      const isFirst = model.abortsDuring(began, call.ended).length === 1;
      if (context !== call || began > call.firedAt || ended < call.ended || !isFirst) continue;
      const words = `"${memberOf(thing).key}" was ${kind === 'start' ? 'starting' : 'stopping'}`;
      assert(call.error.message.includes(words), `the call at ${call.began} doesn't say that ${words}`);
    }
  }
}
