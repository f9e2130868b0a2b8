// A container and its children as plain data, and the real registry of each.
import { api, depOf } from '../definitions.js';
import type { Dep, Spec } from '../specs.js';
import type { Thing } from '../trace.js';
import type { World } from '../world.js';
import type { FamilyDraft } from './arbitraries.js';

export interface Member extends Spec {
  key: string;
  home: Home;
  /** For each dep, the entries that it stands for. */
  targets: Member[][];
  source?: Member;
  needsScope: boolean;
  start?: 'sync' | 'async';
  stop?: 'sync' | 'async';
  eager?: false;
}

/** What one container registers. */
export interface Home {
  name: string;
  parent?: Home;
  members: Member[];
  begins: FamilyDraft['children'][number]['begins'];
}

const KEYS = ['a', 'b', 'c', 'd'];

/** The parent's entries, less those shadowed, and then its own. */
export function visibleIn(home?: Home): Member[] {
  if (!home) return [];
  const isShadowed = ({ key }: Member) => home.members.some((own) => own.key === key);
  return [...visibleIn(home.parent).filter((member) => !isShadowed(member)), ...home.members];
}

export function homesOf({ root, children }: FamilyDraft): Home[] {
  const homes: Home[] = [];
  for (const { parent, members, begins } of [
    { parent: 0, members: root, begins: 'idle' as const },
    ...children,
  ]) {
    const home = { name: `c${homes.length}`, parent: homes[parent % homes.length], members: [], begins };
    homes.push(home);
    members.forEach((draft, at) => draft && addMember(home, KEYS[at]!, draft));
  }
  return homes;
}

function addMember(home: Home, key: string, draft: NonNullable<FamilyDraft['root'][number]>) {
  const life = draft.life === 'bounded' ? 'flyweight' : draft.life;
  // Deps lead only to earlier keys, so nothing loops.
  const earlier = visibleIn(home).filter((other) => other.key < key);
  const isShared = life === 'singleton' || life === 'flyweight';
  const usable = earlier.filter(({ needsScope }) => !isShared || !needsScope);
  const deps = (usable.length ? draft.deps : []).map(({ kind, to }): Dep => {
    if (kind === 'all' && usable.length === earlier.length)
      return { kind, to: `before ${key}`, eager: 'never' };
    return { kind: kind === 'all' ? 'key' : kind, to: usable[to % usable.length]!.key, eager: 'never' };
  });
  const passes = draft.passes && deps[0]?.kind === 'key' && life !== 'flyweight';
  if (passes) deps.length = 1;
  const targets = deps.map(({ kind, to }) => earlier.filter((other) => kind === 'all' || other.key === to));
  // Only a field of a source is passed on, so the run would never learn who had a transient one.
  const sources = usable.filter((other) => other.life !== 'transient');
  const source = passes || draft.source === undefined ? undefined : sources[draft.source % sources.length];
  const hook = (kind: typeof draft.start) =>
    life === 'singleton' && !passes && kind !== 'none' ? kind : undefined;
  home.members.push({
    label: `${home.name}.${key}`,
    key,
    home,
    kind: passes ? 'pass' : 'factory',
    life,
    cache: { flyweight: {}, bounded: { max: 1 } }[draft.life as string],
    deps,
    targets,
    source,
    needsScope: life === 'scoped' || [...targets.flat(), source].some((other) => other?.needsScope),
    async: draft.async,
    init: 'none',
    dispose: draft.dispose,
    start: hook(draft.start),
    stop: hook(draft.stop),
    eager: life === 'singleton' && draft.eager === 'no' && !hook(draft.start) ? false : undefined,
  });
}

/** These entries and all that building them may build. */
export function neededBy(members: Member[]): Set<Member> {
  const needed = new Set(members);
  for (const { deps, targets, source } of needed) {
    if (source) needed.add(source);
    for (const next of targets.filter((_, at) => deps[at]!.kind !== 'lazy').flat()) needed.add(next);
  }
  return needed;
}

export function registryOf({ members }: Home, world: World) {
  return Object.fromEntries(members.map((member) => [member.key, definitionOf(member, world)]));
}

function definitionOf(member: Member, world: World) {
  const { key, kind, deps, life, cache, source, start, stop, eager } = member;
  const make = (...args: any[]) =>
    kind === 'pass'
      ? world.pass(member, args[0])
      : world.build(member, args.slice(0, deps.length), args[deps.length]);
  return api.factory(make, {
    deps: deps.map((dep) => depOf(dep, world)),
    lifetime: cache ? api.flyweight(cache) : life,
    tags: KEYS.filter((later) => later > key).map((later) => `before ${later}`),
    paramsFrom: source && { source: api.field(source.key, 'name') },
    start: start && ((thing: Thing) => world.hook('start', thing, start === 'async')),
    stop: stop && ((thing: Thing) => world.hook('stop', thing, stop === 'async')),
    eager,
  });
}

export function describeHomes(homes: Home[]): string[] {
  const brief = (name: string, value: any) =>
    name === 'home' || name === 'targets' ? undefined : name === 'source' ? value?.label : value;
  return homes.flatMap(({ name, parent, members }) => [
    parent ? `${name} extends ${parent.name}` : name,
    ...members.map((member) => `  ${JSON.stringify(member, brief)}`),
  ]);
}
