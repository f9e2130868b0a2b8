// Checks the options of a definition, a plugin or a container, each against its rule.
import { kindOf, NO_OPTIONS, type Name, type Options } from '../definitions/model.js';
import { didYouMean } from '../errors/suggest.js';
import { quote, quoteAll } from '../errors/wording.js';
import { isPlain } from '../params/fields.js';
import { isSchema } from '../params/validator.js';

type Test = (value: unknown) => boolean;
type Rule = readonly [test: Test, expected: string];

export const isName = (value: unknown): value is Name =>
  typeof value === 'string' || typeof value === 'symbol';
const isFunction: Test = (value) => typeof value === 'function';
const isString: Test = (value) => typeof value === 'string';
const isRecord: Test = (value) => isPlain(value) && !kindOf(value);
export const isTextKeyed: Test = (value) => isRecord(value) && !Object.getOwnPropertySymbols(value).length;
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);

const LIFETIMES: readonly unknown[] = ['transient', 'singleton', 'scoped'];
const RECORD: Rule = [isRecord, 'an object'];
const FUNCTION: Rule = [isFunction, 'a function'];
const CLASS: Rule = [isFunction, 'a class'];
const FLAG: Rule = [(value) => typeof value === 'boolean', 'true or false'];
const HOOK: Rule = [(value) => isName(value) || isFunction(value), 'a method name or a function'];
const TEXT: Rule = [isString, 'a string'];

const RULES: Readonly<Record<string, Rule>> = {
  deps: [(value) => Array.isArray(value) || isRecord(value), 'a list or an object of deps'],
  schema: [isSchema, "a Standard Schema, such as zod's"],
  lifetime: [
    (value) => LIFETIMES.includes(value) || kindOf(value) === 'flyweight',
    '"transient", "singleton", "scoped" or flyweight()',
  ],
  init: HOOK,
  start: HOOK,
  stop: HOOK,
  eager: FLAG,
  dispose: [
    (value) => isName(value) || isFunction(value) || value === false,
    'a method name, a function or false',
  ],
  tags: [listOf(isName), 'a list of names'],
  requires: [listOf(isString), 'a list of plugin names'],
  traits: [
    listOf((trait) => isFunction((trait as Options | null)?.when) && isFunction((trait as Options).mixin)),
    'a list of { when, mixin }',
  ],
  by: [(value) => isString(value) || isFunction(value), 'a field name or a function'],
  max: [(value) => Number.isInteger(value) && (value as number) > 0, 'a whole number above 0'],
  plugins: [Array.isArray, 'a list'],
  constructors: [isTextKeyed, 'an object with text for its keys'],
  cases: RECORD,
  provides: RECORD,
  replaces: RECORD,
  wrap: RECORD,
  convert: FUNCTION,
  key: FUNCTION,
  onBuild: FUNCTION,
  as: CLASS,
  base: CLASS,
  weak: FLAG,
  scoped: FLAG,
  async: FLAG,
  compile: FLAG,
  strict: FLAG,
  keyed: FLAG,
  via: TEXT,
  name: TEXT,
};

const FACTORY = [
  'deps',
  'lifetime',
  'schema',
  'params',
  'paramsFrom',
  'init',
  'dispose',
  'start',
  'stop',
  'eager',
  'tags',
  'as',
];

const ALLOWED = {
  class: [...FACTORY, 'constructors', 'via', 'traits'],
  factory: FACTORY,
  value: ['as', 'tags'],
  ref: ['params', 'paramsFrom', 'lifetime', 'tags', 'as'],
  select: ['by', 'cases', 'default', 'fallback', 'base', 'params', 'paramsFrom', 'tags', 'as'],
  input: ['schema', 'tags', 'as'],
  lazy: ['async'],
  keyed: ['keyed'],
  flyweight: ['key', 'max', 'weak', 'scoped'],
  named: ['schema', 'deps', 'lifetime'],
  converting: ['schema', 'convert'],
  wrap: ['deps', 'init', 'dispose'],
  plugin: ['name', 'requires', 'provides', 'replaces', 'cases', 'wrap'],
  container: ['plugins', 'compile', 'onBuild', 'strict'],
  child: ['plugins'],
};

/** `text` follows the subject's name in a sentence, and `at` is the path through its options. */
type Complain<Subject> = (subject: Subject, text: string, at?: readonly PropertyKey[]) => void;

/** Returns the valid options, and complains of the others. `undefined` counts as absent. */
export function checkOptions<Subject>(
  kind: keyof typeof ALLOWED,
  options: unknown,
  subject: Subject,
  complain: Complain<Subject>,
): Options {
  if (options === undefined || options === NO_OPTIONS) return NO_OPTIONS;
  if (!isRecord(options)) {
    complain(subject, `has ${kindOf(options) ? 'a definition' : quote(options)} for its options.`);
    return NO_OPTIONS;
  }
  const allowed = ALLOWED[kind];
  const sound: Record<string, unknown> = {};
  for (const name in options as Options) {
    const value = (options as Options)[name];
    const rule = RULES[name];
    // An undefined class is refused, since it usually comes from a circular import.
    if (!allowed.includes(name) || (value === undefined ? rule === CLASS : rule && !rule[0](value))) {
      complain(subject, objection(allowed, name, value), [name]);
    } else if (value !== undefined) {
      sound[name] = value;
    }
  }
  return sound;
}

function objection(allowed: readonly string[], name: string, value: unknown): string {
  if (!allowed.includes(name)) {
    const isForCases = allowed === ALLOWED.select && FACTORY.includes(name);
    const hint = isForCases
      ? ' Put it on each case.'
      : didYouMean(name, allowed) || ` It takes ${quoteAll(allowed)}.`;
    return `has an unknown option, ${quote(name)}.${hint}`;
  }
  if (value === undefined) return `has undefined for "${name}". Is that a circular import?`;
  const [, expected] = RULES[name]!;
  const found = Array.isArray(value) && expected.startsWith('a list') ? 'a wrong item' : quote(value);
  const hint = name === 'lifetime' ? didYouMean(value, LIFETIMES) : '';
  return `has ${found} for "${name}", which must be ${expected}.${hint}`;
}
