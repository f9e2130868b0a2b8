// Hooks that fail or never settle, and signals that fire at any moment, in a container with children.
// support/family/*rules.ts list what is checked.
import fc from 'fast-check';
import { test } from 'vitest';
import { familyWithHooks, scriptWithSignals } from './support/family/arbitraries.js';
import { checkFamily } from './support/family/check.js';
import { memberOf, type FamilyModel } from './support/family/model.js';
import type { SiteCall } from './support/family/sites.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';
import { NEVER } from './support/trace.js';

function situationsIn(model: FamilyModel) {
  const { hooks, things } = model.trace;
  const found = new Set<string>();
  const note = (holds: unknown, situation: string) => holds && found.add(situation);

  for (const hook of hooks) {
    const { kind, thing, succeeded, began, ended } = hook;
    const { does, site } = hook.context as SiteCall;
    note(!succeeded, `a ${kind} hook failed`);
    if (kind === 'start') {
      note(succeeded && model.abortsDuring(began, ended).length, 'a start hook succeeded after an abort');
      note(began < model.closedAt(site) && model.closedAt(site) < ended, 'dispose came during a start hook');
      continue;
    }
    note(does === 'start', 'a failed start ran a stop hook');
    note(site.home !== memberOf(thing).home, `a parent's ${does} stopped a child`);
    const isServed = (call: SiteCall) =>
      call.site === site && call.key && call.value && began < call.began && call.began < ended;
    note(does === 'dispose' && model.calls.some(isServed), 'a container resolved while stopping');
  }

  for (const { site, does, began, firedAt, ended, error } of model.aborts) {
    note(site.line.length > 1, `${site.isScope ? "a scope's" : "a child's"} ${does} was aborted`);
    note(firedAt < began, `${does} got a signal that had fired`);
    note(error.errors.length, `an aborted ${does} told of a failure`);
    for (const [doing] of error.message.matchAll(/(?<=was )\w+ing/g))
      found.add(`${does} was aborted while ${doing}`);
    note(
      things.some(({ born, settled, disposals }) => born < firedAt && ended < settled && disposals),
      `an instance arrived after an aborted ${does}`,
    );
    const isRetried = model.callsOn([site], 'start').some((next) => next.began > ended && !next.error);
    note(does === 'start' && began < firedAt && isRetried, 'an aborted start was tried again, and succeeded');
  }

  for (const { site, does, error, firedAt, ended } of model.calls) {
    note(
      does === 'start' && !error && ended < firedAt && firedAt < model.closedAt(site),
      'a signal fired after start had succeeded',
    );
    const isUnbuilt = site.home.members.some(
      (member) => member.eager === false && !things.some(({ spec, born }) => spec === member && born < ended),
    );
    note(does === 'start' && !error && ended !== NEVER && isUnbuilt, 'start left a singleton for later');
  }
  return found;
}

const SITUATIONS = [
  ...['start', 'stop'].map((kind) => `a ${kind} hook failed`),
  ...['building', 'starting'].map((doing) => `start was aborted while ${doing}`),
  ...['building', 'starting', 'stopping', 'closing'].map((doing) => `dispose was aborted while ${doing}`),
  ...['start', 'dispose'].flatMap((does) => [
    `a child's ${does} was aborted`,
    `a parent's ${does} stopped a child`,
    `${does} got a signal that had fired`,
    `an aborted ${does} told of a failure`,
    `an instance arrived after an aborted ${does}`,
  ]),
  "a scope's dispose was aborted",
  'a start hook succeeded after an abort',
  'dispose came during a start hook',
  'a failed start ran a stop hook',
  'a container resolved while stopping',
  'an aborted start was tried again, and succeeded',
  'a signal fired after start had succeeded',
  'start left a singleton for later',
];

test('nothing is started, stopped or disposed twice or leaked, whenever a signal fires', { timeout }, () =>
  search(fc.tuple(familyWithHooks, scriptWithSignals), 200, SITUATIONS, async ([draft, script]) =>
    situationsIn(await checkFamily(draft, script)),
  ),
);
