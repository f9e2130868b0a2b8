// Splits a text into its plain pieces and its variables: `${NAME}`, `${NAME:-default}` and `$${`.
import { MAX_DEFAULTS } from '../parsing/limits.js';

export interface Reference {
  /** `undefined` for a `${` that starts no variable. */
  readonly name: string | undefined;
  readonly isTooDeep?: boolean;
  readonly preset?: readonly Piece[] | undefined;
  readonly written: string;
}

export type Piece = string | Reference;

const OPENING = /\$\$\{|\$\{(?:([\p{L}_][\p{L}\p{N}_]*)(\}|:-))?/gu;

export function hasVariables(value: unknown): value is string {
  return typeof value === 'string' && value.includes('${');
}

export function piecesOf(text: string, depth = 0): Piece[] {
  const pieces: Piece[] = [];
  const opening = new RegExp(OPENING);
  const partners = text.includes(':-') ? partnersIn(text) : undefined;
  let at = 0;
  for (let found; (found = opening.exec(text)); at = opening.lastIndex) {
    const [head, name, sign] = found;
    const from = opening.lastIndex;
    if (found.index > at) pieces.push(text.slice(at, found.index));
    if (sign !== ':-') {
      pieces.push(head === '$${' ? '${' : { name, written: head });
      continue;
    }
    const end = partners?.get(found.index + 1) ?? firstEnd(text, from);
    if (end === undefined || depth >= MAX_DEFAULTS) {
      pieces.push({ name: undefined, isTooDeep: end !== undefined, written: head });
      continue;
    }
    const preset = piecesOf(text.slice(from, end), depth + 1);
    pieces.push({ name, preset, written: text.slice(found.index, (opening.lastIndex = end + 1)) });
  }
  if (at < text.length) pieces.push(text.slice(at));
  return pieces;
}

/** What is wrong with the pieces, even in a default that isn't used. */
export function whyMalformed(pieces: readonly Piece[]): string | undefined {
  for (const piece of pieces) {
    if (typeof piece === 'string') continue;
    if (piece.isTooDeep) return `this has defaults inside each other more than ${MAX_DEFAULTS} deep.`;
    if (piece.name === undefined)
      return 'this "${" starts no variable. Write ${NAME} or ${NAME:-default}, or $${ for the text itself.';
    const within = whyMalformed(piece.preset ?? []);
    if (within) return within;
  }
  return undefined;
}

/** For each `{` that is closed, where. */
function partnersIn(text: string): Map<number, number> {
  const partners = new Map<number, number>();
  const open: number[] = [];
  for (const { 0: brace, index } of text.matchAll(/[{}]/g)) {
    if (brace === '{') open.push(index);
    else if (open.length) partners.set(open.pop()!, index);
  }
  return partners;
}

/** Where a default's braces can't balance, the first `}` ends it, unless another variable comes first. */
function firstEnd(text: string, from: number): number | undefined {
  const next = /\}|\$\{/g;
  next.lastIndex = from;
  const found = next.exec(text);
  return found?.[0] === '}' ? found.index : undefined;
}
