// Suggests the nearest known name for a misspelt one.
import { quote } from './wording.js';

const LONGEST_NAME = 100;

/** ` Did you mean "logger"?`, or nothing if no candidate is close to `wrong`. */
export function didYouMean(wrong: unknown, candidates: Iterable<unknown>): string {
  if (typeof wrong !== 'string' || wrong.length > LONGEST_NAME) return '';
  let best: string | undefined;
  let limit = Math.min(Math.floor(wrong.length / 3), 3) + 1;
  for (const candidate of candidates) {
    if (typeof candidate !== 'string' || Math.abs(candidate.length - wrong.length) >= limit) continue;
    const edits = distance(wrong.toLowerCase(), candidate.toLowerCase());
    if (edits < limit) [best, limit] = [candidate, edits];
  }
  if (best === undefined) return '';
  const lookAlike = best !== wrong && best.normalize() === wrong.normalize();
  return ` Did you mean ${quote(best)}?${lookAlike ? ' The two differ only in Unicode normalisation.' : ''}`;
}

/** The number of edits that turn `a` into `b`. Swapping two neighbours counts as one. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = i && j && a[i] === b[j - 1] && a[i - 1] === b[j] ? older[j - 1]! + 1 : Infinity;
      row.push(Math.min(row[j]! + 1, above[j + 1]! + 1, above[j]! + (a[i] === b[j] ? 0 : 1), swap));
    }
    [older, above] = [above, row];
  }
  return above[b.length]!;
}
