// What both parsers must refuse, lest it be misread.
import { quote } from '../errors/wording.js';
import { keyPlace, type Part, type Source } from './part.js';
import type { Problems } from './problems.js';

export function checkNumber(text: string, source: Source, offset: number, problems: Problems): void {
  if (!/^[-+]?\d+$/.test(text) || Number.isSafeInteger(Number(text))) return;
  problems.invalid(
    `${text} has more digits than a number can hold. Put it in quotes.`,
    source.locate(offset),
  );
}

/** Adds a field to a mapping. Of two with one key, the first stays. */
export function addField(fields: Map<string, Part>, key: string, part: Part, problems: Problems): void {
  const first = fields.get(key);
  if (!first) return void fields.set(key, part);
  problems.add({
    code: 'DUPLICATE_KEY',
    text: `${quote(key)} is given twice in one mapping, first on line ${keyPlace(first).line}.`,
    location: keyPlace(part),
  });
}
