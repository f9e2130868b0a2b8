// Instances that ask for the current user: in a getter, a constructor, a disposer or a hook.
import type { Call, Request, Thing } from '../trace.js';
import type { Moment, World } from '../world.js';
import { givesUser, type Member } from './homes.js';
import { keptBy, type User } from './marks.js';

/** One time that an instance's own code asked for the user. */
export interface Look extends Call {
  thing: Thing;
  moment: Moment;
}

export const isRead = (call: Call): call is Request => (call as Request).dep?.kind === 'current';

/** Gives every instance a getter `user`. Returns the list to which their looks are added. */
export function teachToRead(world: World): Look[] {
  const looks: Look[] = [];
  world.onMoment = (thing, moment) => {
    const member = thing.spec as Member;
    if (!givesUser(member) && !isWrapper(member)) return;
    const ask = () => userOf(thing, world);
    if (moment === 'atOnce') Object.defineProperty(thing, 'user', { get: () => keptBy.get(thing) ?? ask() });
    const isBuilding = moment === 'atOnce' || moment === 'afterWaiting';
    if (isBuilding && moment !== member.asks) return;
    const look = { thing, moment } as Look;
    looks.push(look);
    world.record(`${thing.name} asks for the user`, look, ask);
    if (isBuilding && look.value) keptBy.set(thing, look.value);
  };
  return looks;
}

const isWrapper = ({ key, deps }: Member) => deps[0]?.to === key;

/** Through its own `current` function if it has one, and otherwise through a dep's getter. */
function userOf(thing: Thing, world: World): User | undefined {
  const member = thing.spec as Member;
  const own = member.deps.findIndex(({ kind }) => kind === 'current');
  if (own < 0) {
    const at = member.deps.findIndex(({ kind }, at) => kind === 'key' && member.targets[at]!.some(givesUser));
    return thing.args[isWrapper(member) && at < 0 ? 0 : at].user;
  }
  const read = { from: thing, dep: member.deps[own]!, sync: true } as Request;
  world.request('current', read, () => thing.args[own]());
  if (read.error) throw read.error;
  return read.value.user;
}
