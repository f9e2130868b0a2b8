// What both parsers give: a file's data, with the place of every piece.
import type { Locate } from '../definitions/model.js';
import type { Location } from '../errors/container-error.js';

/** Stands for a piece that has been reported as wrong, so that nothing reports it again. */
export const BROKEN: unique symbol = Symbol('broken');

export type Scalar = string | number | boolean | null;
export type Mapping = ReadonlyMap<string, Part>;

export interface Part {
  readonly source: Source;
  readonly offset: number;
  /** Where its key stands, if it is in a mapping. */
  readonly keyOffset?: number | undefined;
  /** Mappings are `Map`s, so `__proto__` is a key like any other. */
  readonly value: Scalar | readonly Part[] | Mapping | typeof BROKEN;
  /** The text before its variables were expanded, if it had any. */
  readonly written?: string;
  /** Text that names a module's export. */
  readonly isExport?: boolean;
  /** Such text in a key's place, where it may yet turn out to be the key itself. */
  readonly isKey?: boolean;
  /** A mapping from which an unknown key was dropped. */
  readonly flawed?: boolean;
}

/** A file's text. */
export class Source {
  readonly #starts = [0];

  /**
   * @param file the path that messages show
   * @param path the real, absolute path
   */
  constructor(
    readonly file: string,
    readonly path: string,
    readonly text: string,
  ) {
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1))
      this.#starts.push(end + 1);
  }

  locate(offset: number): Location {
    let [low, high] = [0, this.#starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.#starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file, line: low + 1, column: offset - this.#starts[low]! + 1 };
  }

  line(number: number): string | undefined {
    const start = this.#starts[number - 1];
    return start === undefined ? undefined : this.text.slice(start, this.#starts[number]).replace(/\n$/, '');
  }
}

const EMPTY: Mapping = new Map();

export function isMapping(part: Part | undefined): part is Part & { value: Mapping } {
  return part?.value instanceof Map;
}

export function isList(part: Part | undefined): part is Part & { value: readonly Part[] } {
  return Array.isArray(part?.value);
}

export function fieldsOf(part: Part | undefined): Mapping {
  return isMapping(part) ? part.value : EMPTY;
}

export function itemsOf(part: Part | undefined): readonly Part[] {
  return isList(part) ? part.value : [];
}

export function textOf(part: Part | undefined): string | undefined {
  return typeof part?.value === 'string' ? part.value : undefined;
}

/** The text as a message may show it. */
export function shown(part: Part): string {
  return part.written ?? String(part.value);
}

export function keyPlace({ source, offset, keyOffset }: Part): Location {
  return source.locate(keyOffset ?? offset);
}

/** A scalar's own place. A list or a mapping is best shown by its key. */
export function placeOf(part: Part): Location {
  return isMapping(part) || isList(part) ? keyPlace(part) : part.source.locate(part.offset);
}

/** The part at `path`, or the nearest one around it. */
export function partAt(part: Part, path: readonly PropertyKey[]): Part {
  for (const step of path) {
    const next = isList(part) ? part.value[step as number] : fieldsOf(part).get(String(step));
    if (!next) break;
    part = next;
  }
  return part;
}

export function locator(part: Part): Locate {
  return (path) => (path.length ? placeOf(partAt(part, path)) : keyPlace(part));
}

/** A plain object with a property for each field. `__proto__` becomes an own property too. */
export function mapFields<T>(fields: Mapping, read: (part: Part, name: string) => T): Record<string, T> {
  return Object.fromEntries(Array.from(fields, ([name, part]) => [name, read(part, name)]));
}
