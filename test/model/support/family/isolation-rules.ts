// No request's input, and no child's data, reaches anyone else.
import assert from 'node:assert/strict';
import { Thing, type Call } from '../trace.js';
import { endsOf, isShared, lineOf, reachedFrom, usesOf, type Home, type Member } from './homes.js';
import { dataOf, marksIn, User, type Mark } from './marks.js';
import { memberOf, type FamilyModel } from './model.js';
import { isRead, type Look } from './readers.js';
import type { SiteCall } from './sites.js';

export const isolationRules = [
  requestsGetOnlyTheirOwn,
  constructorsSeeOnlyTheirRequest,
  sharedInstancesKeepNoUser,
  disposersSeeOnlyTheirOwner,
  currentGivesOnlyItsRequest,
  currentWorksInItsRequest,
  disposersGetTheirInput,
];

const nameOf = (value: Mark['value']) => (value instanceof User ? value.name : `the ${value}`);

/** The container whose entries a call could use. */
function homeOf(model: FamilyModel, call: Call): Home {
  if (isRead(call)) return model.scopeOf(call)?.home ?? memberOf(call.from as Thing).home;
  return (call as SiteCall).site?.home ?? model.uses.get(call)!.home;
}

/** A flyweight's `key` says that plain data which differs only outside the key may be shared. */
export function isSharedByKey(model: FamilyModel, { value, holder }: Mark, asked: Member, user?: User) {
  const owner = model.sites.find((site) => site.user?.secret === value)?.user;
  if (!holder || !owner || owner.tenant !== user?.tenant) return false;
  return reachedFrom([asked], usesOf).some((one) => one.keyed && endsOf(one).includes(memberOf(holder)));
}

/** @param asked the entry that the value is an instance of */
function assertOwn(model: FamilyModel, value: unknown, asked: Member, call: Call, who: string) {
  const user = model.scopeOf(call)?.user;
  const own: unknown[] = [user, user?.secret, ...lineOf(homeOf(model, call)).map(dataOf)];
  for (const mark of marksIn(value))
    if (!own.includes(mark.value) && !isSharedByKey(model, mark, asked, user))
      assert.fail(`${who} for ${user?.name ?? 'no request'}, and saw ${nameOf(mark.value)}`);
}

function requestsGetOnlyTheirOwn(model: FamilyModel) {
  for (const call of [...model.calls, ...model.trace.requests]) {
    const asked = model.askedBy(call);
    if (isRead(call) || (!asked && (call as SiteCall).does !== 'use')) continue;
    assertOwn(model, call.value, asked!, call, `the call at ${call.began} was made`);
  }
}

/** This holds even for what nobody received. */
function constructorsSeeOnlyTheirRequest(model: FamilyModel) {
  for (const thing of model.trace.things) {
    const asked = model.askedBy(thing.builtIn!) ?? memberOf(thing);
    assertOwn(model, thing, asked, thing.builtIn!, `${thing.name} was built`);
  }
}

/** The singleton or shared flyweight that an instance is, or was built for. */
function sharedKeeperOf(model: FamilyModel, thing: Thing) {
  return [model.places.get(thing)?.within, memberOf(thing)].find((one) => one && isShared(one));
}

/** It is a fault already if a second request could get it, whether or not one asks. */
function sharedInstancesKeepNoUser(model: FamilyModel) {
  for (const thing of model.trace.things) {
    const keeper = sharedKeeperOf(model, thing);
    if (!keeper) continue;
    const own = lineOf(model.places.get(thing)?.site.home ?? keeper.home).map(dataOf);
    for (const { value } of marksIn(thing))
      if (value instanceof User || (keeper.life === 'singleton' && !own.includes(value)))
        assert.fail(`${thing.name} is shared, and keeps ${nameOf(value)}`);
  }
}

/** Hooks too. Whoever triggers one, it has its owner's scope or none. */
function disposersSeeOnlyTheirOwner(model: FamilyModel) {
  for (const look of model.looks) {
    const { thing, moment, value } = look;
    if (!value || (moment !== 'inDisposer' && moment !== 'inHook')) continue;
    const owner = sharedKeeperOf(model, thing) ? undefined : model.scopeOf(look)?.user;
    const what = `the ${moment === 'inHook' ? 'hook' : 'disposer'} of ${thing.name}`;
    if (value !== owner)
      assert.fail(`${what} saw ${value.name}, and belongs to ${owner?.name ?? 'no request'}`);
  }
}

function currentGivesOnlyItsRequest(model: FamilyModel) {
  for (const read of model.trace.requests.filter(isRead))
    assertOwn(model, read.value, model.askedBy(read)!, read, `current was called at ${read.began}`);
}

/** To refuse every call would be isolation too. */
function currentWorksInItsRequest(model: FamilyModel) {
  for (const read of model.trace.requests.filter(isRead)) {
    if (read.error?.code !== 'SCOPE_REQUIRED' || model.failedOnARead(read)) continue;
    const { thing, moment, does } = read.madeIn as Look & SiteCall;
    const isBuilding = moment === 'atOnce' || moment === 'afterWaiting';
    const isOwnWork = isBuilding && model.places.has(thing) && !sharedKeeperOf(model, thing);
    const hasScope = lineOf(model.scopeOf(read)?.home).includes(memberOf(read.from as Thing).home);
    if (hasScope && (isOwnWork || does === 'use')) assert.fail(`current had no scope at ${read.began}`);
  }
}

/** So that a disposer can log the request's id, and then roll back. */
function disposersGetTheirInput(model: FamilyModel) {
  for (const read of model.trace.requests.filter(isRead)) {
    const { thing, moment } = read.madeIn as Look;
    if (!read.error || moment !== 'inDisposer' || read.dep.to !== 'user') continue;
    const { site, owner } = model.places.get(thing) ?? {};
    if (owner === 'site' && site!.isScope && !model.mayBeLate(thing))
      assert.fail(`the disposer of ${thing.name} was refused the input of ${site!.name}`);
  }
}
