// Checks that both parsers make: a number that would lose digits, and a key that is given twice.
import { quote } from '../../errors/wording.js';
import { keyPlace, type Element } from './element.js';
import type { Problems } from './problems.js';
import type { FileText } from './file-text.js';

export function checkNumber(text: string, fileText: FileText, offset: number, problems: Problems): void {
  if (!/^[-+]?\d+$/.test(text) || Number.isSafeInteger(Number(text))) return;
  problems.invalid(
    `${text} has more digits than a number can hold. Put it in quotes.`,
    fileText.locate(offset),
  );
}

/** Adds a field to a mapping. Of two with one key, the first stays. */
export function addField(
  fields: Map<string, Element>,
  key: string,
  element: Element,
  problems: Problems,
): void {
  const first = fields.get(key);
  if (!first) return void fields.set(key, element);
  problems.add({
    code: 'DUPLICATE_KEY',
    text: `${quote(key)} is given twice in one mapping, first on line ${keyPlace(first).line}.`,
    location: keyPlace(element),
  });
}
