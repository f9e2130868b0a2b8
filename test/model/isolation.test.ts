// Overlapping requests in a family of containers with `current()`, `paramsFrom`, selectors, refs, wraps and deadlines.
// Each request's input is marked. support/family/*rules.ts list what is checked.
import fc from 'fast-check';
import { test } from 'vitest';
import { familyWithRequests, scriptWithRequests } from './support/family/arbitraries.js';
import { checkFamily } from './support/family/check.js';
import { isShared, type Member } from './support/family/homes.js';
import { marksIn, User } from './support/family/marks.js';
import { memberOf, type FamilyModel } from './support/family/model.js';
import { isRead } from './support/family/readers.js';
import { isFromScope, readsUser } from './support/family/refusals.js';
import type { SiteCall } from './support/family/sites.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';

type Note = (holds: unknown, situation: string) => void;

/** Creation can't see that such a source needs a scope. */
const readsThroughSingleton = ({ source }: Member) => source && readsUser(source) && isShared(source.entry);

function noteSources(model: FamilyModel, note: Note) {
  for (const call of model.calls) {
    const { value, error, current, does, site } = call;
    if (does === 'start' && !error)
      note(
        site.home.members.some(readsThroughSingleton),
        `start passed over a source ${current ? 'in' : 'outside'} a request`,
      );
    const asked = model.askedBy(call);
    if (!asked || !current) continue;
    const { source, kind, keyed } = asked;
    const life = model.places.get(value)?.within?.life ?? 'transient';
    if (readsThroughSingleton(asked)) {
      note(value, `through a singleton: ${source!.form}`);
      note(value, `through a singleton: ${kind} gave a ${life}`);
      note(error, `through a singleton: ${kind} was ${error?.code}`);
      note(
        error?.code === 'CAPTIVE_DEPENDENCY',
        `a flyweight ${keyed ? 'with' : 'without'} a key refused a user`,
      );
      note(value && asked.wrapper, 'through a singleton: under a wrap');
      note(value && asked.home.parent, 'through a singleton: in a child');
    }
    const hasCurrent =
      source?.entry.life === 'transient' && source.entry.deps.some(({ kind }) => kind === 'current');
    note(value && hasCurrent && readsUser(source), 'a source had current among its own deps');
    const [target] = asked.routes;
    note(
      asked.cache && target?.life === 'transient' && readsThroughSingleton(target),
      'a flyweight ref led to such a source',
    );
    const marks = marksIn(value).map((mark) => String(mark.value));
    const isBenign = source?.gives === 'config' && source.entry.key === 'context' && !isFromScope(source);
    note(
      isBenign && marks.some((mark) => mark.startsWith('data')),
      `a source that only has the singleton gave to a ${life}`,
    );
    note(
      isBenign && source.logs && value && life !== 'transient' && life !== 'scoped',
      'a source that only logs was accepted',
    );
    note(
      marks.some((mark) => mark.startsWith('secret') && mark !== current.user!.secret),
      'two requests shared a flyweight by its key',
    );
    note(
      asked.byChild && value && life === 'singleton' && memberOf(value).home !== asked.home,
      "a child's selector chose a parent's singleton",
    );
  }
}

function noteLooks(model: FamilyModel, note: Note) {
  for (const look of model.looks) {
    const { thing, moment, value, madeIn } = look;
    const { does, current, site } = madeIn as SiteCall;
    const place = model.places.get(thing);
    const whose = place?.within && isShared(place.within) ? place.within.life : 'request';
    if (!model.trace.requests.some((read) => read.madeIn === look)) continue;
    if (moment === 'inHook') note(current, 'a hook asked during a request');
    else if (moment !== 'inDisposer')
      note(current && place, `a ${whose}'s constructor asked ${moment}${value ? ', and was told' : ''}`);
    else if (!current || !place) continue;
    else if (whose !== 'request') {
      note(true, `a ${whose}'s disposer asked during a request`);
      note(thing.name.startsWith('wrap'), "a shared wrapper's disposer asked during a request");
      note(!isShared(memberOf(thing)), "the disposer of a shared instance's dep asked during a request");
      note(does === 'evict', 'a disposer asked during an eviction');
      note(site?.isScope, 'a disposer asked as a lease ended');
    } else if (current.user !== place.site.user) {
      note(
        does === 'dispose',
        `a disposer asked while another request closed its ${site?.isScope ? 'scope' : 'container'}`,
      );
      note(model.aborts.includes(madeIn as SiteCall), "a disposer asked in another request's aborted call");
    } else note(current === place.site && value, 'a disposer was told its own user as its scope closed');
  }
}

function situationsIn(model: FamilyModel) {
  const found = new Set<string>();
  const note: Note = (holds, situation) => holds && found.add(situation);
  noteSources(model, note);
  noteLooks(model, note);
  const reads = model.trace.requests.filter((read) => isRead(read) && read.value);
  for (const { value, madeIn, began } of reads) {
    const { current, does } = model.originOf(madeIn!) as SiteCall;
    const isOvertaken = (call: SiteCall) =>
      call.key && call.current?.user !== current?.user && madeIn!.began < call.began && call.began < began;
    note(model.calls.some(isOvertaken), 'a source read its user after another request had begun');
    note(!(value instanceof User), 'current gave a scoped instance');
    note(does === 'use', 'a request used a getter');
  }
  for (const { does, current } of model.aborts) note(current, `${does} was aborted during a request`);
  for (const thing of model.trace.things) {
    note(
      thing.disposals && model.mayBeLate(thing) && marksIn(thing).length,
      "a request's instance arrived late",
    );
    const users = new Set(model.calls.flatMap(({ value, site }) => (value === thing && site.user) || []));
    note(users.size > 1 && thing.name.startsWith('wrap'), 'two requests shared a wrapper');
  }
  return found;
}

const SITUATIONS = [
  ...['field', 'record', 'key', 'factory', 'slowFactory'].map((form) => `through a singleton: ${form}`),
  ...[
    ...['transient', 'scoped', 'flyweight'].map((life) => `factory gave a ${life}`),
    ...['singleton', 'flyweight'].map((life) => `select gave a ${life}`),
    'ref gave a flyweight',
    'select was INVALID_PARAMS',
    'select was CAPTIVE_DEPENDENCY',
    'factory was SCOPE_REQUIRED',
    'under a wrap',
    'in a child',
  ].map((outcome) => `through a singleton: ${outcome}`),
  ...['with', 'without'].map((has) => `a flyweight ${has} a key refused a user`),
  ...['in', 'outside'].map((where) => `start passed over a source ${where} a request`),
  ...['singleton', 'flyweight'].flatMap((life) => [
    `a source that only has the singleton gave to a ${life}`,
    `a ${life}'s constructor asked atOnce`,
    `a ${life}'s disposer asked during a request`,
  ]),
  ...['atOnce', 'afterWaiting'].map((moment) => `a request's constructor asked ${moment}, and was told`),
  ...['scope', 'container'].map((site) => `a disposer asked while another request closed its ${site}`),
  ...['start', 'dispose'].map((does) => `${does} was aborted during a request`),
  'two requests shared a flyweight by its key',
  'two requests shared a wrapper',
  'a flyweight ref led to such a source',
  'a source had current among its own deps',
  'a source that only logs was accepted',
  "a child's selector chose a parent's singleton",
  'a hook asked during a request',
  "a shared wrapper's disposer asked during a request",
  "the disposer of a shared instance's dep asked during a request",
  'a disposer asked during an eviction',
  'a disposer asked as a lease ended',
  "a disposer asked in another request's aborted call",
  'a disposer was told its own user as its scope closed',
  'a source read its user after another request had begun',
  'current gave a scoped instance',
  'a request used a getter',
  "a request's instance arrived late",
];

test("no instance or disposer sees another request's input, or a sibling's data", { timeout }, () =>
  search(fc.tuple(familyWithRequests, scriptWithRequests), 200, SITUATIONS, async ([draft, script]) =>
    situationsIn(await checkFamily(draft, script)),
  ),
);
