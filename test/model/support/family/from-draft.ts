// Turns a draft into a family that creation must accept.
import { isHeld, type Dep } from '../specs.js';
import type { FamilyDraft, MemberDraft, PartDraft, ServingDraft } from './arbitraries.js';
import { endsOf, givesUser, isShared, KEYS, reachedFrom, usesOf, visibleIn } from './homes.js';
import type { Home, Member, Source } from './homes.js';

const choose = <T>(list: T[], index?: number) =>
  index === undefined ? undefined : list[index % list.length];

export function homesOf({ serves, root, children }: FamilyDraft): Home[] {
  const homes: Home[] = [];
  for (const { parent, members, begins } of [
    { parent: 0, members: root, begins: 'idle' as const },
    ...children,
  ]) {
    const home: Home = { name: `c${homes.length}`, parent: choose(homes, parent), members: [], begins };
    if (serves && !home.parent) addCommonEntries(home);
    homes.push(home);
    members.forEach((draft, at) => draft && home.members.push(entryOf(home, KEYS[at]!, draft)));
  }
  return homes;
}

/** The input, a singleton that reads the input through `current`, and a selector for children to choose from. */
function addCommonEntries(home: Home) {
  const user: Member = { ...blank(home, 'user', 'scoped'), kind: 'input', needsScope: true };
  const context = blank(home, 'context', 'singleton');
  addDep(context, 'current', user);
  const routes = ['a', 'b'].map((name) => ({
    ...blank(home, 'storage', 'singleton'),
    label: `${home.name}.storage.${name}`,
  }));
  home.members.push(user, context, { ...blank(home, 'storage', 'transient'), kind: 'select', routes });
}

function entryOf(home: Home, key: string, draft: MemberDraft): Member {
  const { serving } = draft;
  const entry = (serving && routerOf(home, key, draft, serving)) ?? factoryOf(home, key, draft);
  if (serving?.source && entry.kind !== 'pass') addSource(entry, serving.source);
  if (serving?.wrap) entry.wrapper = wrapperOf(entry, serving.wrap);
  return settled(entry);
}

function factoryOf(home: Home, key: string, draft: MemberDraft): Member {
  const { async, dispose, serving } = draft;
  const member: Member = { ...blank(home, key, draft.life, serving?.keyed), async, dispose };
  const { life, deps, targets } = member;
  const usable = usableBy(member);
  const tagged = earlierThan(member).filter((other) => KEYS.includes(other.key));
  for (const { kind, to } of usable.length ? draft.deps : []) {
    if (kind === 'all' && tagged.every((other) => usable.includes(other))) {
      deps.push({ kind, to: `before ${key}`, eager: 'never' });
      targets.push(tagged);
    } else addDep(member, kind === 'all' ? 'key' : kind, choose(usable, to));
  }
  if (draft.passes && deps[0]?.kind === 'key' && life !== 'flyweight') {
    deps.length = targets.length = 1;
    member.kind = 'pass';
  } else {
    // Only a field of a source is passed on, so the run would never learn who had a transient one.
    const cached = usable.filter(
      (other) => other.life !== 'transient' && (!serving || other.kind === 'factory'),
    );
    const entry = choose(cached, draft.source);
    if (entry) member.source = { entry, gives: 'name', form: 'record' };
    if (serving) addReader(member, serving);
  }
  if (life !== 'singleton') return member;
  for (const hook of ['start', 'stop'] as const)
    if (member.kind === 'factory' && draft[hook] !== 'none') member[hook] = draft[hook];
  if (draft.eager === 'no' && !member.start) member.eager = false;
  return member;
}

/** A selector or a `ref`, if the draft is one and has somewhere to lead. */
function routerOf(home: Home, key: string, draft: MemberDraft, serving: ServingDraft): Member | undefined {
  const { shape, cases, keyed, refLife } = serving;
  if (shape === 'factory') return undefined;
  const { to } = draft.deps[0]!;
  const refTo = (target: Member, life: MemberDraft['life'] = 'transient'): Member =>
    settled({ ...blank(home, key, life, keyed), kind: 'ref', routes: [target] });
  const router = blank(home, key, shape === 'cachingRef' ? refLife : 'transient');
  const targets = usableBy(router).filter((other) => KEYS.includes(other.key));
  // Params take the longest ways through entries that have a source.
  const sourced = targets.filter(({ source }) => source);
  const target = choose(sourced.length && to % 3 ? sourced : targets, to);
  if (shape === 'ref') return target && refTo(target);
  if (shape === 'cachingRef') return target && refTo(target, refLife);

  const selector = choose(
    visibleIn(home)
      .filter((other) => other.key === 'storage' || targets.includes(other))
      .filter(({ kind, byChild }) => kind === 'select' && !byChild),
    to,
  );
  if (shape === 'selectByChild' && selector && home.parent)
    return { ...router, kind: 'select', byChild: true, routes: [refTo(selector)] };
  const routes = cases.map((one, at) => {
    const member = { ...blank(home, key, one.life, one.keyed), label: `${router.label}.${'ab'[at]}` };
    return partOf(member, one, usableBy(member));
  });
  if (shape === 'selectWithRef' && target) routes[1] = refTo(target);
  return { ...router, kind: 'select', routes };
}

function wrapperOf(inner: Member, draft: PartDraft): Member {
  const { home, key, label } = inner;
  const wrapper = { ...blank(home, key, 'transient'), label: `wrap of ${label}` };
  wrapper.deps.push({ kind: 'key', to: key, eager: 'never' });
  // The model follows the inner instance by the entry's own definition.
  wrapper.targets.push([]);
  return partOf(
    wrapper,
    draft,
    usableBy(endsOf(inner).find(isShared) ? { ...wrapper, life: 'singleton' } : wrapper),
  );
}

function partOf(member: Member, draft: PartDraft, usable: Member[]): Member {
  addDep(member, 'key', choose(usable, draft.dep));
  addReader(member, draft);
  return settled({ ...member, async: draft.async, dispose: draft.dispose });
}

function addReader(member: Member, { current, asks }: PartDraft | ServingDraft) {
  const scoped = earlierThan(member).filter((other) => other.life === 'scoped' && givesUser(other));
  addDep(member, 'current', choose(scoped, current));
  member.asks = asks;
}

function addSource(member: Member, { entry: at, gives, form, logs }: NonNullable<ServingDraft['source']>) {
  const usable = member.life === 'singleton' ? usableBy(member) : earlierThan(member);
  const entry = choose(gives === 'config' ? usable : usable.filter(givesUser), at);
  if (!entry || member.byChild) return;
  const source: Source = { entry, gives, form, logs: logs && gives === 'config' };

  // The manual allows one binding, from the entry's own container, which then depends on the source.
  const held = reachedFrom(member.routes, (one) => (isHeld(one) ? [] : one.routes)).filter(isHeld);
  const mayBind = (end: Member) =>
    (member.kind === 'select' && member.routes.includes(end)) ||
    (end.kind === 'factory' &&
      end.home === member.home &&
      !end.source &&
      !end.boundBy &&
      earlierThan(end).includes(entry) &&
      !(end.life === 'singleton' && entry.needsScope));
  if (held.every(mayBind)) {
    member.source = source;
    for (const end of held) end.boundBy = source;
  } else if (
    givesUser(entry) &&
    [member, member.routes[0]!].some(({ kind, byChild }) => kind === 'select' && !byChild)
  ) {
    member.source = { entry, gives: 'choice', form: 'record' };
  }
}

function blank(home: Home, key: string, life: MemberDraft['life'], keyed?: boolean): Member {
  const cache = { flyweight: {}, bounded: { max: 1 } }[life as string];
  return {
    label: `${home.name}.${key}`,
    key,
    home,
    kind: 'factory',
    life: life === 'bounded' ? 'flyweight' : life,
    cache,
    keyed: cache && keyed,
    deps: [],
    targets: [],
    routes: [],
    needsScope: false,
    init: 'none',
    dispose: 'none',
  };
}

function addDep({ deps, targets }: Member, kind: Dep['kind'], target?: Member) {
  if (!target) return;
  deps.push({ kind, to: target.key, eager: 'never' });
  targets.push([target]);
}

function settled(member: Member): Member {
  member.needsScope = member.life === 'scoped' || usesOf(member, ['current']).some((one) => one.needsScope);
  return member;
}

/** Nothing depends on `storage`, so a child's selector is often the first to ask for its case. */
const earlierThan = ({ home, key }: Member) =>
  visibleIn(home).filter((other) => other.key !== 'storage' && KEYS.indexOf(other.key) < KEYS.indexOf(key));

const usableBy = (member: Member) =>
  earlierThan(member).filter(({ needsScope }) => !isShared(member) || !needsScope);
