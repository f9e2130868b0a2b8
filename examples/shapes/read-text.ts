// Reads a text file as editors save it: in UTF-8 or UTF-16, with or without a byte-order mark.
import { readFileSync } from 'node:fs';

export function readText(file: string): string {
  const bytes = readFileSync(file);
  const encoding = encodingOf(bytes);
  if (encoding === 'UTF-32') throw new Error('it is in UTF-32. Save it as UTF-8.');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/^\ufeff+/, '');
  } catch (error) {
    const guess = encoding === 'UTF-8' ? ' It may be in a legacy code page, such as Windows-1252.' : '';
    throw new Error(`it is not valid ${encoding}.${guess} Save it as UTF-8.`, { cause: error });
  }
}

/** JSON starts with an ASCII character, so without a mark the zeros around that one tell. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(0000|....0000)/.test(start)) return 'UTF-32';
  if (/^(feff|00)/.test(start)) return 'UTF-16BE';
  return /^(fffe|..00)/.test(start) ? 'UTF-16LE' : 'UTF-8';
}
