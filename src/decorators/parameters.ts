// Counts a constructor's or a method's parameters. `length` alone stops at the first default, and can't
// tell a subclass that has no constructor from one that has its own. No name decides what is injected.
import type { AnyClass } from '../definitions/types/basics.js';
import { Scanner, type Token } from './scanner.js';

export type Parameter = 'required' | 'defaulted';

interface List {
  readonly parameters: Parameter[];
  /** Whether it takes any others too, by a rest parameter or through `arguments`. */
  readonly open: boolean;
  /** The name of the rest parameter. */
  readonly rest: string | undefined;
  /** The tokens after the list. They are kept only for an open list, since only that can pass arguments on. */
  readonly body: readonly Token[];
}

/** Reads a parameter list and the body after it, from the tokens that follow an opening parenthesis. */
function readList(scanner: Scanner, outside: number): List {
  const mayUseArguments = scanner.source.includes('arguments');
  const parameters: Parameter[] = [];
  const body: Token[] = [];
  let rest: string | undefined;
  let open = false;
  let previous = ',';
  let inList = true;
  for (let token = scanner.next(); token; token = scanner.next()) {
    const { text, depth } = token;
    if (depth === outside && (text === '}' || !(open || mayUseArguments))) break;
    if (depth === outside) inList = false;
    if (text === 'arguments') open = true;
    if (!inList) body.push(token);
    if (!inList || depth > outside + 1) continue;
    if (text === '...') open = true;
    else if (previous === '...') rest = text;
    else if (previous === ',') parameters.push('required');
    else if (text === '=') parameters[parameters.length - 1] = 'defaulted';
    previous = text;
  }
  return { parameters, open, rest, body: open ? body : [] };
}

function readConstructor(source: string): List | undefined {
  const lastMention = source.lastIndexOf('constructor');
  const scanner = new Scanner(source);
  let [modifier, name] = ['', ''];
  while (scanner.offset <= lastMention || name === 'constructor') {
    const token = scanner.next();
    if (!token) break;
    const { text, depth } = token;
    const isConstructor = name === 'constructor' && modifier !== '.' && modifier !== 'static';
    if (text === '(' && depth === 1 && isConstructor) return readList(scanner, depth);
    modifier = name;
    name = text;
    // Other members' parameters and bodies are most of a class.
    scanner.skipTo(1);
  }
  return undefined;
}

function readMethod(source: string): List | undefined {
  const scanner = new Scanner(source);
  for (let token = scanner.next(); token; token = scanner.next()) {
    if (token.text === '(' && token.depth === 0) return readList(scanner, 0);
  }
  return undefined;
}

/** A function's source never changes, so each question about it is answered once. */
function fromSource<Answer>(read: (source: string) => Answer): (fn: AnyClass) => Answer {
  const answers = new WeakMap<AnyClass, Answer>();
  return (fn) => {
    const known = answers.get(fn);
    if (known !== undefined || answers.has(fn)) return known as Answer;
    const answer = read(Function.prototype.toString.call(fn));
    answers.set(fn, answer);
    return answer;
  };
}

export const isClassSyntax = fromSource((source) => /^class\b/.test(source));
export const isNative = fromSource((source) => /\[native code\]\s*\}$/.test(source));
const constructorList = fromSource(readConstructor);
const methodList = fromSource(readMethod);

/** Trusts the source only as far as it agrees with `length`: bytecode and native functions have none. */
function reconcile(fn: AnyClass, list: List | undefined): readonly Parameter[] | undefined {
  const found = list?.parameters ?? [];
  const leading = found.includes('defaulted') ? found.indexOf('defaulted') : found.length;
  const parameters = leading === fn.length ? found : Array<Parameter>(fn.length).fill('required');
  // Mixins, wrappers, and compilers that move fields into a constructor write functions that only forward.
  return parameters.length || list?.open === false ? parameters : undefined;
}

/** The parameters of a class's own constructor, or `undefined` where its parent's gets the arguments. */
export function constructorParameters(Class: AnyClass): readonly Parameter[] | undefined {
  return reconcile(Class, constructorList(Class));
}

/** A method's or a plain function's parameters, or `undefined` where it only passes its arguments on. */
export function methodParameters(method: AnyClass): readonly Parameter[] | undefined {
  return reconcile(method, methodList(method));
}

/** Whether a plain function hands on its arguments as a whole. Old compilers read defaults from `arguments`. */
export function passesArguments(fn: AnyClass): boolean {
  const list = methodList(fn);
  if (!list || list.rest) return Boolean(list);
  return list.body.some(({ text }, at, body) => text === 'arguments' && ',)'.includes(body[at + 1]!.text));
}

/**
 * Which of the parent's parameters gets the first argument that a constructor, or a static method called
 * `method`, has no parameter for. It is 0 for `super(...rest)` and 1 for `super(name, ...rest)`. It is
 * `unknown` for a spread that can't be followed, and `undefined` where none is passed on.
 */
export function forwardedTo(fn: AnyClass, method?: string): number | 'unknown' | undefined {
  const list = method === undefined ? constructorList(fn) : methodList(fn);
  if (!list?.open) return undefined;
  const given = argumentsOf(list.body, method === undefined ? ['super', '('] : ['super', '.', method, '(']);
  const spreads = given.filter(([first]) => first === '...');
  if (!spreads.flat().some((text) => text === list.rest || text === 'arguments')) return undefined;
  const [only] = spreads;
  if (only !== given.at(-1) || only!.length > 2) return 'unknown';
  return given.length - 1 + (only![1] === 'arguments' ? list.parameters.length : 0);
}

/** The tokens of each argument, in the first call that starts with `opening`. */
function argumentsOf(body: readonly Token[], opening: readonly string[]): string[][] {
  const start = body.findIndex((_, at) => opening.every((text, offset) => body[at + offset]?.text === text));
  if (start < 0) return [];
  const inside = body[start]!.depth + 1;
  const given: string[][] = [[]];
  for (const { text, depth } of body.slice(start + opening.length)) {
    if (depth < inside) break;
    if (depth === inside && text === ',') given.push([]);
    else given.at(-1)!.push(text);
  }
  return given.filter((tokens) => tokens.length);
}
