// The one reader of a function's code. The core asks only whether a class has a constructor of its own.
// decorators/parameters.ts and the command's warnings read more from the same tokens.

/**
 * A string or a regular expression is one token, and so is each piece of a template around its `${…}`.
 * A property keeps its dot, as in `.constructor`, so it is never taken for a keyword or a member.
 */
export interface Token {
  readonly text: string;
  /** The number of brackets around it. A bracket is not inside itself. */
  readonly depth: number;
}

const TOKEN =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\[^]|[^\\"])*"|'(?:\\[^]|[^\\'])*'|\.\.\.|=>|\+\+|--|(?:\.\s*)?(?:[\w$#]|[^\s!-~])+|\S/g;
const REST_OF_TEMPLATE = /(?:\\[^]|[^\\])*?(?:`|\$\{)/y;
const REST_OF_REGEX = /(?:\\.|\[(?:\\.|[^\\\]\n])*\]|[^\\/[\n])+\/\w*/y;

/**
 * The tokens after which a slash starts a regular expression. A closing bracket is prefixed with the token before its
 * opening bracket: `if)` ends a condition, and `=}` an object.
 */
const BEFORE_REGEX =
  /^([-+*/%&|^!~?:;,=<>([{]|=>|\.\.\.|await|case|do|else|in|return|throw|typeof|void|yield|(if|for|while)\)|(?!([=(,[?]|return)\}).*\})$|\$\{$/;

/** A class's member, with the contents of its brackets left out. The first group rules out the real constructor. */
const CONSTRUCTOR = /( static| function| \*)?( async| [gs]et)? ['"]?constructor['"]? \( \) \{ \}$/;

/** The function's code. This doesn't call a class's own static `toString`. */
export function codeOf(fn: unknown): string {
  return Function.prototype.toString.call(fn);
}

/** Leaves out comments. Tokens are made on demand, so a reader can stop as soon as it has its answer. */
export function* tokensOf(code: string): Generator<Token> {
  /** For each open bracket, the token before it, or a backtick for a template's `${`. */
  const open: string[] = [];
  let offset = 0;
  let previous = '';
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = offset;
    const text = pattern.exec(code)?.[0] ?? '';
    if (text) offset = pattern.lastIndex;
    return text;
  };
  let closed = '';
  for (let text; (text = take(TOKEN));) {
    if (text[0] === '/' && text[1]) continue;
    // `of` is a keyword only in a `for`. Elsewhere minifiers use it as a name.
    if (text === '/' && (previous === 'of' ? open.at(-1) === 'for' : BEFORE_REGEX.test(closed + previous)))
      text += take(REST_OF_REGEX);
    closed = ')]}'.includes(text) ? (open.pop() ?? '') : '';
    if (text === '`' || closed === '`') text += take(REST_OF_TEMPLATE);
    yield { text, depth: open.length };
    if (text.endsWith('{') || '(['.includes(text)) open.push(text[1] ? '`' : previous);
    previous = text;
  }
}

/** The tokens of a class's own constructor, from the `(` of its parameters to the end of its body. */
export function constructorTokens(Class: unknown): Token[] | undefined {
  const code = codeOf(Class);
  if (!code.includes('constructor')) return undefined;
  // `extends class { … }` puts another class's body before this one's.
  let classes = 0;
  let member = '';
  let tokens: Token[] = [];
  for (const token of tokensOf(code)) {
    const { text, depth } = token;
    if (!depth) classes += Number(text === 'class') - Number(text === '}');
    if (depth === 1 && text === '(') tokens = [];
    tokens.push(token);
    if (depth !== 1) continue;
    member += ` ${text}`;
    if (text !== '}') continue;
    const match = CONSTRUCTOR.exec(member);
    if (match && !match[1] && classes < 2) return tokens;
    member = '';
  }
  return undefined;
}
