// A container and its children as plain data.
import type { Spec } from '../specs.js';
import type { FamilyDraft, ServingDraft } from './arbitraries.js';

type SourceDraft = NonNullable<ServingDraft['source']>;

/** A `paramsFrom`. */
export interface Source {
  entry: Member;
  /**
   * `name` is that of the entry's instance. `config` is the container's own data, from a factory that only has the
   * entry among its deps. The rest come from the user that the entry gives: see `User`.
   */
  gives: SourceDraft['gives'] | 'name';
  form: SourceDraft['form'];
  logs?: boolean;
}

/** An entry, a selector's case, or a wrap. */
export interface Member extends Spec {
  key: string;
  home: Home;
  /** For each dep, the entries that it stands for. */
  targets: Member[][];
  /** What it passes its params on to: a selector's cases, or a `ref`'s target. */
  routes: Member[];
  /** Its first dep stands for the inner instance. */
  wrapper?: Member;
  source?: Source;
  /** The source of a `ref` or a selector that leads to this singleton or scoped entry. */
  boundBy?: Source;
  /** A selector whose field is its container's own data, and whose one case chooses a case of another selector. */
  byChild?: boolean;
  /** A flyweight whose `key` goes by the tenant, and not by the user. */
  keyed?: boolean;
  asks?: ServingDraft['asks'];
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

/** The keys that are drawn. Deps lead only to earlier keys, so nothing loops. */
export const KEYS = ['a', 'b', 'c', 'd'];

export const isShared = ({ life }: Pick<Member, 'life'>) => life === 'singleton' || life === 'flyweight';
export const lineOf = (home?: Home): Home[] => (home ? [home, ...lineOf(home.parent)] : []);
export const sourcesOf = ({ source, boundBy }: Member) => [source ?? [], boundBy ?? []].flat();

/** The parent's entries, less those shadowed, and then its own. */
export function visibleIn(home?: Home): Member[] {
  if (!home) return [];
  const isShadowed = ({ key }: Member) => home.members.some((own) => own.key === key);
  return [...visibleIn(home.parent).filter((member) => !isShadowed(member)), ...home.members];
}

/** These members, and all that any number of steps leads to. */
export function reachedFrom(members: Member[], step: (member: Member) => Member[]): Member[] {
  const reached = new Set(members);
  for (const member of reached) for (const next of step(member)) reached.add(next);
  return [...reached];
}

/** The member, and all that its params may be passed on to. */
export const endsOf = (member: Member) => reachedFrom([member], ({ routes }) => routes);

/** All that a member uses directly, except by these kinds of dep. */
export function usesOf(member: Member, except: string[] = []): Member[] {
  const { deps, targets, routes, wrapper } = member;
  return [
    ...targets.filter((_, at) => !except.includes(deps[at]!.kind)).flat(),
    ...routes,
    ...sourcesOf(member).map(({ entry }) => entry),
    ...(wrapper ? [wrapper] : []),
  ];
}

/** These entries and all that building them may build. */
export const neededBy = (members: Member[]) =>
  reachedFrom(members, (member) => usesOf(member, ['lazy', 'current']));

/** Whether `user` on its instances leads to a request's input. */
export function givesUser({ kind, deps, targets, routes }: Member): boolean {
  if (routes.length) return routes.every(givesUser);
  const leads = ({ kind }: Member['deps'][number], at: number) =>
    (kind === 'key' || kind === 'current') && targets[at]!.some(givesUser);
  return kind === 'input' || deps.some(leads);
}

export function describeHomes(homes: Home[]): string[] {
  const brief = (name: string, value: any) => {
    if (name === 'home' || name === 'targets' || name === 'init' || value?.length === 0) return undefined;
    if (name === 'routes') return value.map((to: Member) => (to.home.members.includes(to) ? to.label : to));
    return name === 'entry' ? value.label : value;
  };
  return homes.flatMap(({ name, parent, members }) => [
    parent ? `${name} extends ${parent.name}` : name,
    ...members.map((member) => `  ${JSON.stringify(member, brief)}`),
  ]);
}
