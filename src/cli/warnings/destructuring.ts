// Reads a destructured first parameter from a function's source. In any doubt it finds none.
import { constructorParameters, isClassSyntax } from '../../decorators/parameters.js';
import type { AnyClass } from '../../definitions/types/basics.js';

export interface Destructuring {
  /** The properties that it takes with no default. */
  readonly required: readonly string[];
  /** How many arguments the function can see: `Infinity` with a rest parameter or `arguments`. */
  readonly capacity: number;
}

const CONSTRUCTOR = /\bconstructor['"]?\s*\(/g;
const FUNCTION = /^(?:async\b\s*)?(?:function\b\s*)?[\p{ID_Continue}$]*\s*\(/u;
const PIECE = /\/\/.*|\/\*[^]*?\*\/|'(?:\\[^]|[^\\'])*'|"(?:\\[^]|[^\\"])*"|[^]/g;
const KEY = /^(?:([\p{ID_Start}$_][\p{ID_Continue}$]*)|['"]([^\\'"]*)['"])\s*(?::|$)/u;

/** @param lineage a function alone, or a class and then its parents */
export function destructuringOf(lineage: readonly unknown[]): Destructuring | undefined {
  for (const target of lineage) {
    if (typeof target !== 'function') break;
    const source = Function.prototype.toString.call(target);
    if (!isClassSyntax(target as AnyClass)) return read(source, FUNCTION.exec(source));
    const [match, ...others] = source.matchAll(CONSTRUCTOR);
    if (!match) continue;
    // The word may also be in a comment, a string or an inner class.
    const isCertain = !others.length && constructorParameters(target as AnyClass)?.length;
    return isCertain ? read(source, match) : undefined;
  }
  return undefined;
}

function read(source: string, opening: RegExpExecArray | null): Destructuring | undefined {
  const parameters = opening && itemsOf(source.slice(opening.index + opening[0].length));
  const first = parameters?.[0]?.text;
  if (!parameters || !first?.startsWith('{')) return undefined;
  const required = itemsOf(first.slice(1))!.flatMap(({ text, hasDefault }) => {
    const key = hasDefault ? null : KEY.exec(text);
    return key?.[1] ?? key?.[2] ?? [];
  });
  const isOpen = parameters.at(-1)!.text.startsWith('...') || /\barguments\b/.test(source);
  return { required: [...new Set(required)], capacity: isOpen ? Infinity : parameters.length };
}

interface Item {
  text: string;
  hasDefault: boolean;
}

/** Splits what follows an opening bracket at its own commas, up to the bracket that closes it. */
function itemsOf(source: string): Item[] | undefined {
  const items: Item[] = [{ text: '', hasDefault: false }];
  let depth = 0;
  for (const [piece] of source.matchAll(PIECE)) {
    // Only a full parser can tell where a regular expression or a template ends.
    if (piece === '/' || piece === '`') break;
    if (piece.startsWith('/')) continue;
    if ('([{'.includes(piece)) depth++;
    if (')]}'.includes(piece) && --depth < 0) return items.filter(({ text }) => text);
    const item = items.at(-1)!;
    if (depth === 0 && piece === ',') items.push({ text: '', hasDefault: false });
    else if (item.text || piece.trim()) item.text += piece;
    if (depth === 0 && piece === '=') item.hasDefault = true;
  }
  return undefined;
}
