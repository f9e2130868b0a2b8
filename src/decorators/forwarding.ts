// Reads how a constructor or a static method passes its further arguments on to its parent's.
import { isClass } from '../graph/classes.js';
import type { Token } from '../graph/scanner.js';
import { closingOf, listOf, splitAtCommas, textOf } from './parameters.js';

/** What a call to the parent passes. */
interface Spread {
  /** How many arguments come before the spread. `unknown` unless the spread is last, and spreads a bare name. */
  readonly before: number | 'unknown';
  /** The rest parameter's name, or `arguments`. */
  readonly name: string;
}

/** Whether a token names the further arguments: the rest parameter, or `arguments`. */
type IsOpen = (token: Token) => boolean;

/** Whether a plain function passes on its arguments as a whole. Old compilers read defaults from `arguments`. */
export function passesArguments(fn: object): boolean {
  const list = listOf(fn);
  if (!list || list.rest) return Boolean(list);
  return / arguments [,)]/.test(textOf(list.body));
}

/**
 * Which of the parent's parameters gets the first argument that a constructor, or a static method called
 * `method`, has no parameter for. It is 0 for `super(...rest)` and 1 for `super(name, ...rest)`. It is
 * `unknown` for a spread that can't be followed, and `undefined` where none is passed on.
 */
export function forwardedTo(fn: object, method?: string): number | 'unknown' | undefined {
  const list = listOf(fn);
  if (!list?.open) return undefined;
  const isOpen: IsOpen = ({ text }) => text === list.rest || text === 'arguments';
  const spread =
    writtenSpread(list.body, method, isOpen) ??
    (isClass(fn) ? undefined : compiledSpread(list.body, method, isOpen));
  if (!spread || spread.before === 'unknown') return spread?.before;
  return spread.before + (spread.name === 'arguments' ? list.count : 0);
}

/** In `super(…)` or `super.method(…)`. */
function writtenSpread(
  body: readonly Token[],
  method: string | undefined,
  isOpen: IsOpen,
): Spread | undefined {
  const callee = method === undefined ? [' super'] : [' super', ` .${method}`];
  const start = body.findIndex(
    ({ text }, at) => text === '(' && textOf(body.slice(at - callee.length, at)) === callee.join(''),
  );
  const args = start < 0 ? [] : splitAtCommas(body, start);
  const spreads = args.filter(([first]) => first!.text === '...');
  const name = spreads.flat().find(isOpen)?.text;
  if (name === undefined) return undefined;
  return {
    name,
    before: spreads[0] === args.at(-1) && spreads[0]!.length === 2 ? args.length - 1 : 'unknown',
  };
}

// For ES5, compilers pass the arguments as one list. Minifiers rename the helpers, so a call is known by the
// tokens before that list.

/** `Parent.apply(this, list)`, but not `this.init.apply(this, list)`. And `callSuper(this, Child, list)`. */
const CALLS_PARENT = / [^. ]\S* \.apply \( this ,$| ([^. ]\S*|\._) \( this , [\w$]+ ,$/;
/** `Parent.call.apply(Parent, list)` and `callSpread(Parent.call, Parent, list)`, whose lists start with `this`. */
const CALLS_WITH_THIS = / [^. ]\S* \.call (\.apply \(|,) \S+ ,$/;
/** `Parent.create.apply(this, list)` and `superGet(Child, 'create', this, 2)(list)`. */
const CALLS_METHOD = / \.apply \( this ,$| this , \d \) \($/;

/** What may follow the spread name in a list: helpers' brackets and flags, and the pieces of an inlined helper. */
const LIST_END = /^( \)| , (true|false|! [01])| \| \| function \(( [\w$]+)?)*$/;

function compiledSpread(
  body: readonly Token[],
  method: string | undefined,
  isOpen: IsOpen,
): Spread | undefined {
  for (let at = 0; at < body.length; at++) {
    const list = body[at]!.text === '(' ? splitAtCommas(body, at).at(-1) : undefined;
    if (!list) continue;
    const start = body.indexOf(list[0]!, at);
    const call = body.slice(Math.max(start - 12, 0), start);
    const text = textOf(call);
    const hasThis = CALLS_WITH_THIS.test(text);
    const isParents =
      method === undefined
        ? hasThis || CALLS_PARENT.test(text)
        : (hasThis || CALLS_METHOD.test(text)) &&
          call.some(({ text }) => text === `.${method}` || text.slice(1, -1) === method);
    const spread = isParents && spreadIn(assignedTo(list, body, isOpen) ?? list, hasThis, isOpen);
    if (spread) return spread;
  }
  return undefined;
}

/** A minifier that inlines a helper puts the list in a variable first. */
function assignedTo(list: readonly Token[], body: readonly Token[], isOpen: IsOpen): Token[] | undefined {
  if (list.length > 1 || isOpen(list[0]!)) return undefined;
  const start = body.findIndex(({ text }, at) => text === list[0]!.text && body[at + 1]?.text === '=');
  if (start < 0) return undefined;
  const level = body[start]!.depth;
  const value = body.slice(start + 2);
  const end = value.findIndex(({ text, depth }) => depth < level || (depth === level && ',;'.includes(text)));
  return value.slice(0, end);
}

/** Reads a list such as `['name'].concat(toArray(rest))` or `spreadArray(['name'], rest, false)`. */
function spreadIn(list: readonly Token[], hasThis: boolean, isOpen: IsOpen): Spread | undefined {
  let before = hasThis ? -1 : 0;
  let isPlain = true;
  for (let at = 0; at < list.length; at++) {
    const token = list[at]!;
    if (token.text === '[') {
      before += splitAtCommas(list, at).length;
      at = closingOf(list, at);
    } else if (isOpen(token)) {
      isPlain &&= before >= 0 && LIST_END.test(textOf(list.slice(at + 1)));
      return { name: token.text, before: isPlain ? before : 'unknown' };
    } else if (!'(),0'.includes(token.text)) {
      // Any name but a helper's is another list, of any length. Bundlers call a helper as `(0, helper._)(…)`.
      isPlain &&= /^ (\(|\) \(|\.(?!concat))/.test(textOf(list.slice(at + 1, at + 3)));
    }
  }
  return undefined;
}
