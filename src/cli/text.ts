// Text laid out for a terminal.
import { isAbsolute, relative } from 'node:path';
import type { Location } from '../errors/container-error.js';
import { printable, showLocation } from '../errors/wording.js';
import type { Paint } from './terminal.js';

const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60]/gu;
const UNSEEN = /[\p{Mn}\p{Cf}]/gu;

/** The columns that a terminal gives this text. */
export function widthOf(text: string): number {
  return [...text.replace(UNSEEN, '').replace(WIDE, '  ')].length;
}

/** The first row is the heading. A column with nothing under its heading is left out. */
export function table(rows: readonly (readonly string[])[], paint: Paint): string {
  const columns = rows[0]!
    .map((_, index) => ({
      index,
      width: rows.reduce((most, row) => Math.max(most, widthOf(row[index]!)), 0),
    }))
    .filter(({ index }) => rows.slice(1).some((row) => row[index]));
  const [heading, ...body] = rows.map((row) =>
    columns
      .map(({ index, width }) => row[index] + ' '.repeat(width - widthOf(row[index]!)))
      .join('  ')
      .trimEnd(),
  );
  return lines([paint('bold', heading!), ...body]);
}

export function lines(items: readonly string[]): string {
  return items.map((line) => `${line}\n`).join('');
}

/** From the working folder where it lies inside that, which terminals and editors turn into a link. */
export function nearbyPath(path: string): string {
  const short = relative(process.cwd(), path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}

export function nearby(location: Location): Location {
  return { ...location, file: nearbyPath(location.file) };
}

export function showPlace(location: Location): string {
  return showLocation(nearby(location));
}

export function printableLines(text: string): string {
  return text.split('\n').map(printable).join('\n');
}

/** JSON leaves some controls unescaped that a terminal would obey. */
export function toJson(data: unknown): string {
  return `${printableLines(JSON.stringify(data, undefined, 2))}\n`;
}
