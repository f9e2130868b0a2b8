// Reads the files of `--env-file` into the environment.
import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import { decode } from '../config/parsing/decode.js';
import { toProblem } from '../config/parsing/problems.js';
import { FileText } from '../config/parsing/file-text.js';
import { messageOf, quote } from '../errors/wording.js';
import { WrongCall } from './command.js';

/** As with Node's own flag, the environment wins over the files, and a later file over an earlier one. */
export function loadVariables(paths: readonly string[]): void {
  for (const [name, value] of paths.toReversed().flatMap((path) => variablesIn(textAt(path))))
    if (!Object.hasOwn(process.env, name)) process.env[name] = value;
}

function textAt(path: string): string {
  let bytes;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new WrongCall(`${quote(path)} can't be read: ${messageOf(error)}`);
  }
  const { text, fault } = decode(bytes);
  // The format has no escape for a control character, so a value may hold one as it is.
  if (!fault || /\p{Cc}/u.test(text[fault.offset] ?? '')) return text;
  const location = new FileText(path, path, text).locate(Math.max(fault.offset, 0));
  throw toProblem({ code: 'INVALID_CONFIG', text: fault.reason, location });
}

/** A variable's name may have any letter, but dotenv passes over all but ASCII. So the others go through as codes. */
function variablesIn(text: string): [name: string, value: string][] {
  const coded = text.replace(/_|(?!\w)[\p{L}\p{N}]/gu, (letter) => `_${letter.codePointAt(0)}_`);
  const restore = (part: string): string =>
    part.replace(/_(\d+)_/g, (_, code: string) => String.fromCodePoint(Number(code)));
  return Object.entries(parse(coded)).map(([name, value]) => [restore(name), restore(value)]);
}
