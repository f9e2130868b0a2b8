// Reads a constructor's or a function's parameters. `length` alone stops at the first default, and can't
// tell a subclass that has no constructor from one that has its own. Parameters' names are never used as keys.
import { isClass } from '../graph/classes.js';
import { constructorTokens, codeOf, tokensOf, type Token } from '../graph/scanner.js';

export type Parameter = 'required' | 'defaulted';

export interface ParameterList {
  /** The tokens of each parameter between the parentheses, apart from a rest parameter. */
  readonly written: readonly (readonly Token[])[];
  /** How many are written, plus the defaulted ones that a compiler has moved into the body. */
  readonly count: number;
  /** Whether it takes any others too, by a rest parameter or through `arguments`. */
  readonly open: boolean;
  /** The name of the rest parameter, or of the array that a compiler has made in its place. */
  readonly rest: string | undefined;
  /** The tokens, less inner functions. Empty unless `open`, since only then can arguments be passed on. */
  readonly body: readonly Token[];
}

/** A function's code never changes, so it is read once. */
const lists = new WeakMap<object, ParameterList | undefined>();

const classes = new WeakMap<object, boolean>();

/** `isClass`, which reads the function's code, remembered: each new container asks about each class again. */
export function isWrittenAsClass(fn: object): boolean {
  return classes.get(fn) ?? classes.set(fn, isClass(fn)).get(fn)!;
}

/** The list of a function, or of a class's own constructor if it has one. */
export function listOf(fn: object): ParameterList | undefined {
  const known = lists.get(fn);
  if (known) return known;
  if (!lists.has(fn)) {
    const tokens = isClass(fn) ? constructorTokens(fn) : functionTokens(fn);
    lists.set(fn, tokens && readList(tokens));
  }
  return lists.get(fn);
}

/**
 * The parameters, or `undefined` where a parent's function gets the arguments. The code is trusted only if it
 * agrees with `length`, since bytecode and native functions have no code to read.
 */
export function parametersOf(fn: { readonly length: number }): readonly Parameter[] | undefined {
  const list = listOf(fn);
  const found = list?.written.map((tokens) => (hasDefault(tokens) ? 'defaulted' : 'required')) ?? [];
  const leading = found.includes('defaulted') ? found.indexOf('defaulted') : found.length;
  const parameters = leading === fn.length ? found : Array<Parameter>(fn.length).fill('required');
  // Mixins, wrappers, and compilers that move fields into a constructor write functions that only forward.
  return parameters.length || list?.open === false ? parameters : undefined;
}

export function isNative(fn: object): boolean {
  return /\[native code\]\s*\}$/.test(codeOf(fn));
}

/** Whether a parameter, or a property in a pattern, has a default value. */
export function hasDefault(tokens: readonly Token[]): boolean {
  return tokens.some(({ text, depth }) => text === '=' && depth === tokens[0]!.depth);
}

/** The tokens of each item inside the bracket that opens at `start`. */
export function splitAtCommas(tokens: readonly Token[], start: number): Token[][] {
  const inside = tokens[start]!.depth + 1;
  const items: Token[][] = [[]];
  for (const token of tokens.slice(start + 1, closingOf(tokens, start))) {
    if (token.depth === inside && token.text === ',') items.push([]);
    else items.at(-1)!.push(token);
  }
  return items.filter((item) => item.length);
}

/** The index of the bracket that closes the one at `start`. */
export function closingOf(tokens: readonly Token[], start: number): number {
  let end = start + 1;
  while (end < tokens.length && tokens[end]!.depth > tokens[start]!.depth) end++;
  return end;
}

/** From the `(` of the parameters to the end of the body. `db => …` is given its parentheses. */
function functionTokens(fn: object): Token[] | undefined {
  const tokens = [...tokensOf(codeOf(fn))];
  const start = tokens.findIndex(({ text, depth }) => !depth && (text === '(' || text === '=>'));
  if (start < 0) return undefined;
  const rest = tokens.slice(start);
  return rest[0]!.text === '(' ? rest : [...tokensOf(`(${tokens[start - 1]?.text})`), ...rest];
}

function readList(tokens: readonly Token[]): ParameterList {
  const written = splitAtCommas(tokens, 0);
  let rest = written.at(-1)?.[0]!.text === '...' ? written.pop()![1]?.text : undefined;
  let count = written.length;
  const mayBeOpen = rest !== undefined || tokens.some(({ text }) => text === 'arguments');
  const body = mayBeOpen ? withoutInnerFunctions(tokens) : [];
  let open = rest !== undefined;
  body.forEach(({ text }, at) => {
    if (text !== 'arguments') return;
    open = true;
    // For older targets, a default becomes `arguments[1]`, and a rest parameter `rest[i - 1] = arguments[i]`.
    const around = textOf(body.slice(Math.max(at - 7, 0), at + 4));
    const index = / arguments \[ (\d{1,2}) \]$/.exec(around);
    const copy = /(\S+) \[ (\S+)(?: - (\d{1,2}))? \] = arguments \[ \2 \]$/.exec(around);
    if (index) count = Math.max(count, Number(index[1]) + 1);
    else if (copy) [rest, count] = [copy[1], Math.max(count, Number(copy[3] ?? 0))];
  });
  return { written, count, open, rest, body: open ? body : [] };
}

const STATEMENTS = ['if', 'for', 'await', 'while', 'switch', 'catch', 'with'];

/** Inner functions and methods have their own `arguments` and `super`. Arrow functions don't. */
function withoutInnerFunctions(tokens: readonly Token[]): Token[] {
  const own: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const isInner = at > 0 && tokens[at]!.text === '(' && !STATEMENTS.includes(tokens[at - 1]!.text);
    const brace = isInner ? closingOf(tokens, at) + 1 : -1;
    if (tokens[brace]?.text === '{') at = closingOf(tokens, brace);
    else own.push(tokens[at]!);
  }
  return own;
}

/** With one space before each token, whatever the code had, so that a short pattern can match them. */
export function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => ` ${text}`).join('');
}
