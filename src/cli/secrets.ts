// Hides the values of variables in what `classwright resolve` prints.
import { unescape } from 'node:querystring';
import type { Redact } from '../graph/fault.js';

/** Anything shorter turns up inside a value by chance. */
const TELLING = 4;

/** Finds variables' values in an instance, where a constructor may have taken them apart. */
export class Secrets {
  /** By each value that the files read, its `${NAME}`. */
  readonly #marks = new Map<string, string>();

  constructor(readonly redact: Redact) {
    for (const [name, value] of Object.entries(process.env)) {
      const mark = `\${${name}}`;
      if (!value || redact(value) !== mark) continue;
      for (const form of [value, ...formsOfUrl(value)]) this.#marks.set(form, mark);
    }
  }

  /** For a number or a flag, which a variable gives whole or not at all. */
  markFor(text: string): string | undefined {
    const hidden = this.redact(text);
    return hidden === text ? undefined : hidden;
  }

  hide(text: string): string {
    const whole = this.#marks.get(text);
    if (whole) return whole;
    for (const [value, mark] of text.length < TELLING ? [] : this.#marks) {
      if (value.includes(text)) return `(part of ${mark})`;
    }
    return this.redact(text);
  }
}

/** Parsing a URL escapes some of its text, and clients unescape the password. */
function formsOfUrl(value: string): string[] {
  return URL.canParse(value) ? [new URL(value).href, unescape(value)] : [];
}
