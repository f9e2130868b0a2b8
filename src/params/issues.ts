// Reads the issues that a schema reports, those inside a zod union included.
import { showField } from '../errors/wording.js';
import { hasDefaultMessage } from './zod.js';

export interface RawIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
  readonly code?: unknown;
  /** The keys that a strict zod object didn't know. */
  readonly keys?: readonly string[];
  /** zod 4: each union member's issues, with paths that start at the union. */
  readonly errors?: readonly (readonly RawIssue[])[];
  /** zod 3: the same, with paths that start at the params. */
  readonly unionErrors?: readonly { readonly issues: readonly RawIssue[] }[];
}

/** Unions inside unions multiply their issues, so one message shows only this many. */
const MAX_REASONS = 10;

export function segmentsOf(issue: RawIssue): PropertyKey[] {
  return Array.from(issue.path ?? [], (segment) => (typeof segment === 'object' ? segment.key : segment));
}

/** For a zod union's issue, each member's issues, with paths that start at the params. */
export function membersOf(issue: RawIssue): (readonly RawIssue[])[] {
  if (issue.code !== 'invalid_union') return [];
  const rooted = (inner: RawIssue): RawIssue => ({ ...inner, path: [issue, inner].flatMap(segmentsOf) });
  return (
    issue.errors?.map((member) => member.map(rooted)) ?? issue.unionErrors?.map(({ issues }) => issues) ?? []
  );
}

/** The issue's message. zod's default for a union names no field, so the members' issues replace it. */
export function explainIssue(top: RawIssue): string {
  const start = segmentsOf(top).length;
  let room = MAX_REASONS;

  const list = <T>(items: readonly T[], show: (item: T) => string, separator: string): string => {
    const shown = items.flatMap((item) => (room > 0 ? show(item) : []));
    return [...shown, ...(shown.length < items.length ? ['...'] : [])].join(separator);
  };
  const explain = (issue: RawIssue): string => {
    const path = segmentsOf(issue);
    const members = membersOf(issue);
    // A message that the app wrote is kept, since it may be meant for the app's users.
    if (!members.length || !hasDefaultMessage(issue)) {
      room--;
      return path.length > start ? `${showField(path.slice(start))}: ${issue.message}` : issue.message;
    }
    // If some member complains of a field, leave out the members that expect another type of value altogether.
    const isWhole = (one: RawIssue): boolean => segmentsOf(one).length === path.length;
    const isForOtherType = (one: RawIssue): boolean => one.code === 'invalid_type' && isWhole(one);
    const ofThisType = members.filter((member) => !member.some(isForOtherType));
    const likeliest = ofThisType.flat().every(isWhole) ? members : ofThisType;
    likeliest.sort((a, b) => a.length - b.length);
    const reasons = (member: readonly RawIssue[]): string => list(member, explain, '; ');
    return likeliest.length > 1
      ? `No member of the union fits: ${list(likeliest, (member) => `(${reasons(member)})`, ' or ')}`
      : reasons(likeliest[0]!);
  };
  return explain(top);
}
