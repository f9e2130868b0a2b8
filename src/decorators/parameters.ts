// Counts a constructor's or a method's parameters. `length` alone stops at the first default, and can't
// tell a subclass that has no constructor from one that has its own. Names are never read.
import type { AnyClass } from '../definitions/types/basics.js';

export type Parameter = 'required' | 'defaulted';

const TOKEN = new RegExp(
  [
    /\/\/.*|\/\*[^]*?\*\//,
    /(?<quote>['"`])(?:\\[^]|[^\\])*?\k<quote>/,
    // A slash starts a regular expression only where a value may start.
    /\/(?<=(?:[(,=:[!&|?{;>]|\breturn)\s*\/)(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//,
    /[\w$#]+|\.\.\.|\S/,
  ]
    .map((part) => part.source)
    .join('|'),
  'g',
);

/** Each token that isn't a comment, with the number of brackets around it. */
function* tokensOf(source: string): Generator<{ text: string; depth: number }> {
  let depth = 0;
  for (const [text] of source.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(text)) continue;
    if (')]}'.includes(text)) depth--;
    yield { text, depth };
    if ('([{'.includes(text)) depth++;
  }
}

interface List {
  readonly parameters: Parameter[];
  /** Whether it takes any others too, by a rest parameter or through `arguments`. */
  readonly open: boolean;
}

/** Reads a parameter list and the body after it, from the tokens that follow an opening parenthesis. */
function readList(tokens: ReturnType<typeof tokensOf>, outside: number): List {
  const parameters: Parameter[] = [];
  let open = false;
  let previous = ',';
  let inList = true;
  for (const { text, depth } of tokens) {
    if (depth === outside && text === '}') break;
    if (depth === outside) inList = false;
    if (text === 'arguments') open = true;
    if (!inList || depth > outside + 1) continue;
    if (text === '...') open = true;
    else if (previous === ',') parameters.push('required');
    else if (text === '=') parameters[parameters.length - 1] = 'defaulted';
    previous = text;
  }
  return { parameters, open };
}

function findList(
  source: string,
  isStart: (before: readonly string[], depth: number) => boolean,
): List | undefined {
  const tokens = tokensOf(source);
  let before = ['', ''];
  for (const { text, depth } of tokens) {
    if (text === '(' && isStart(before, depth)) return readList(tokens, depth);
    before = [before[1]!, text];
  }
  return undefined;
}

/** Trusts the source only as far as it agrees with `length`: bytecode and native functions have none. */
function reconcile(fn: AnyClass, list: List | undefined): readonly Parameter[] | undefined {
  const found = list?.parameters ?? [];
  const leading = found.includes('defaulted') ? found.indexOf('defaulted') : found.length;
  const parameters = leading === fn.length ? found : Array<Parameter>(fn.length).fill('required');
  // Mixins, wrappers, and compilers that move fields into a constructor write functions that only forward.
  return parameters.length || list?.open === false ? parameters : undefined;
}

const sourceOf = (fn: AnyClass): string => Function.prototype.toString.call(fn);

export function isClassSyntax(fn: AnyClass): boolean {
  return /^class\b/.test(sourceOf(fn));
}

export function isNative(fn: AnyClass): boolean {
  return /\[native code\]\s*\}$/.test(sourceOf(fn));
}

/** The parameters of a class's own constructor, or `undefined` where its parent's gets the arguments. */
export function constructorParameters(Class: AnyClass): readonly Parameter[] | undefined {
  const list = findList(
    sourceOf(Class),
    ([modifier, name], depth) =>
      depth === 1 && name === 'constructor' && modifier !== '.' && modifier !== 'static',
  );
  return reconcile(Class, list);
}

/** A method's or a plain function's parameters, or `undefined` where it only passes its arguments on. */
export function methodParameters(method: AnyClass): readonly Parameter[] | undefined {
  return reconcile(
    method,
    findList(sourceOf(method), (_, depth) => depth === 0),
  );
}
