// When the manual lets a resolve fail because of where its params come from.
import { endsOf, isShared, neededBy, reachedFrom, sourcesOf, usesOf } from './homes.js';
import type { Member, Source } from './homes.js';

export const readsUser = ({ gives }: Source) => gives !== 'name' && gives !== 'config';
const givesFields = ({ gives }: Source) => gives !== 'name' && gives !== 'choice';
const givesObject = ({ gives }: Source) => gives === 'user' || gives === 'config';

/** A source that merely has a singleton with `current` among its deps is not from a scope. */
export function isFromScope(source: Source) {
  const reach = reachedFrom([source.entry], (one) => (one.life === 'singleton' ? [] : usesOf(one)));
  const needsUser = (one: Member) =>
    one.life !== 'singleton' &&
    (one.deps.some(({ kind }) => kind === 'current') || sourcesOf(one).some(readsUser));
  return readsUser(source) || source.entry.needsScope || reach.some(needsUser);
}

/**
 * The codes with which building these entries may be refused.
 * @param hadFault whether a factory threw meanwhile. A source that logs is accepted only if a second reading succeeds
 */
export function refusalsOf(members: Member[], hadFault: boolean): Set<string> {
  const codes = new Set<string>();
  const scopedSourcesOf = (member: Member) =>
    sourcesOf(member).filter((source) => isFromScope(source) || (source.logs && hadFault));
  for (const member of neededBy(members)) {
    const ends = endsOf(member);
    const own = scopedSourcesOf(member);
    if (own.some(givesFields) && ends.some(({ life }) => life === 'singleton')) codes.add('INVALID_PARAMS');
    // A flyweight keeps the params that pass through it, from a source before it or behind it.
    const cached = member.cache ? ends.flatMap(scopedSourcesOf) : ends.some(({ cache }) => cache) ? own : [];
    if (cached.some(givesObject)) codes.add('CAPTIVE_DEPENDENCY');
  }
  return codes;
}

/** Whether they need a user where there is no current scope: in the construction of a shared instance. */
export function needUserUnscoped(members: Member[]) {
  const unscoped = neededBy(members).flatMap((member) => {
    if (member.life === 'singleton') return member;
    // A flyweight's own source is read for the caller.
    if (member.cache) return { ...member, source: undefined };
    return member.wrapper && endsOf(member).some(isShared) ? member.wrapper : [];
  });
  return neededBy(unscoped).flatMap(sourcesOf).some(readsUser);
}
