// Parses a JSON file into elements.
import { printParseErrorCode, visit } from 'jsonc-parser';
import type { Element, Scalar } from './element.js';
import { MAX_DEPTH, MAX_NODES, TOO_DEEP, TOO_MANY } from './limits.js';
import { addField, checkNumber } from './parse-checks.js';
import { ReadError, type Problems } from './problems.js';
import type { FileText } from './file-text.js';

/** JSON, with comments and trailing commas. `undefined` for a file with nothing in it. */
export function parseJson(fileText: FileText, problems: Problems): Element | undefined {
  const open: (Element[] | Map<string, Element>)[] = [];
  let root: Element | undefined;
  let key = '';
  let keyOffset = 0;
  let nodes = 0;

  const add = (value: Element['value'], offset: number): void => {
    if (++nodes > MAX_NODES) throw new ReadError(TOO_MANY, 'LIMIT_EXCEEDED', offset);
    const parent = open.at(-1);
    if (parent instanceof Map) addField(parent, key, { fileText, offset, keyOffset, value }, problems);
    else if (parent) parent.push({ fileText, offset, value });
    else root = { fileText, offset, value };
  };
  const begin = (collection: (typeof open)[number], offset: number): void => {
    add(collection, offset);
    if (open.push(collection) > MAX_DEPTH) throw new ReadError(TOO_DEEP, 'LIMIT_EXCEEDED', offset);
  };

  visit(
    fileText.text,
    {
      onObjectBegin: (offset) => begin(new Map(), offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (name, offset) => void ([key, keyOffset] = [name, offset]),
      onLiteralValue: (value: Scalar, offset, length) => {
        if (typeof value === 'number') {
          checkNumber(fileText.text.slice(offset, offset + length), fileText, offset, problems);
        }
        add(value, offset);
      },
      onError: (code, offset) => {
        const name = printParseErrorCode(code);
        const words = name.replace(/\B[A-Z]/g, ' $&').toLowerCase();
        const hint = hintFor(name, fileText.text.slice(offset, offset + 9));
        throw new ReadError(`the file is not valid JSON: ${words}.${hint}`, 'INVALID_CONFIG', offset);
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  return root;
}

function hintFor(error: string, found: string): string {
  if (error === 'InvalidEscapeCharacter' || error === 'InvalidUnicode') return ' In a path, write / or \\\\.';
  if (error === 'EndOfFileExpected') return ' A file holds one object.';
  if (error !== 'InvalidSymbol') return '';
  if (/^\s/.test(found)) return ' This is a special space, such as a no-break space. Use a plain one.';
  if (found.startsWith('```')) return ' Remove the Markdown fence.';
  if (/^-?(NaN|Infinity)/.test(found)) return ' JSON has no NaN or Infinity.';
  return found.startsWith('#') ? ' Comments start with //.' : ' Keys and text go in straight double quotes.';
}
