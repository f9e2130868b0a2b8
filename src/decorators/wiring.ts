// Works out what each parameter gets. One that can't be known gets an `unknown` marker, which the graph
// reports with the class and the position.
import { form, kindOf, type Form, type Options } from '../definitions/model.js';
import { nameOf } from '../errors/wording.js';
import { isPlain } from '../params/fields.js';
import type { Schema } from '../params/validator.js';
import type { Signature } from './signature.js';

export interface Context {
  /** The `deps` option that applies, and how far up the line of inheritance it is written. */
  readonly stated: { readonly value: unknown; readonly level: number } | undefined;
  /** How far up the schema or the bound params are written, if there are any. */
  readonly paramsLevel: number | undefined;
  /** Whether it is a flyweight, which has no use but with params. */
  readonly keyed: boolean;
  /** The deps of the class's fields. */
  readonly others: readonly unknown[];
}

/** What compilers write for a type that is not a class, or not one yet. */
const NOT_CLASSES: readonly unknown[] = [
  Object,
  Function,
  Array,
  Promise,
  String,
  Number,
  Boolean,
  Symbol,
  BigInt,
];

/** Passing `undefined` is how a default value is asked for. */
const LEAVE_DEFAULT: Form = form('value', undefined);

const isClass = (type: unknown): boolean => typeof type === 'function' && !NOT_CLASSES.includes(type);
const readsParams = (dep: unknown): boolean => kindOf(dep) === 'param' || kindOf(dep) === 'nested';

/** The `deps` for a signature, and a `schema` where it needs a guard. */
export function wire(signature: Signature, context: Context): Options {
  const { parameters, types } = signature;
  const { stated, paramsLevel } = context;
  const record = isPlain(stated?.value) && !kindOf(stated.value) ? stated.value : undefined;
  const listed: unknown = record ? [form('value')] : (stated?.value ?? []);
  // The graph says what is wrong with anything else.
  if (!Array.isArray(listed)) return { deps: listed };

  if (signature.opaque && !stated) return { deps: [form('unknown', whyOpaque(signature))] };

  // A subclass's `deps` overrule its parent's `@inject`.
  const injected = stated && stated.level < signature.level ? new Map<number, unknown>() : signature.injected;
  const given = Math.max(listed.length, ...Array.from(injected.keys(), (position) => position + 1));
  const last = parameters.length - 1;
  const appends = ![...Object.values(record ?? listed), ...injected.values(), ...context.others].some(
    readsParams,
  );

  // A parent's schema says nothing against a subclass's parameter that is typed as a class.
  const declared = paramsLevel !== undefined && (paramsLevel <= signature.level || !isClass(types?.[last]));
  const mayBeParams = parameters[last] === 'required' && !isClass(types?.[last]);
  const presumed = mayBeParams && Boolean(stated || signature.isMethod || context.keyed);
  const takesParams = appends && last >= given && (declared || presumed);

  const depAt = (position: number): unknown => {
    if (position < listed.length) {
      return injected.has(position)
        ? form('unknown', 'It has both @inject and a place in "deps". Keep one.')
        : listed[position];
    }
    if (injected.has(position)) return injected.get(position);
    const type = stated ? undefined : types?.[position];
    if (parameters[position] === 'defaulted') return isClass(type) ? form('optional', type) : LEAVE_DEFAULT;
    return isClass(type)
      ? type
      : form('unknown', whyUnknown(signature, position, Boolean(stated), appends && position === last));
  };
  const length = takesParams ? last : Math.max(given, parameters.length);
  const deps = Array.from({ length }, (_, position) => depAt(position));
  // Params that nothing announces go to the first parameter that no dep fills.
  if (!takesParams) while (deps.at(-1) === LEAVE_DEFAULT) deps.pop();
  return {
    deps: record ? withRecord(record, deps) : deps,
    ...(takesParams && !declared && { schema: demandParams(signature.label, last) }),
  };
}

/** A record can only be the whole of `deps`, so nothing can be placed after it. */
function withRecord(record: object, deps: readonly unknown[]): unknown {
  if (deps.length === 1 && kindOf(deps[0]) !== 'unknown') return record;
  const text = 'A record of "deps" fills argument 1, and only the params can follow it. Use a list.';
  return deps.map((dep, position) => (position && kindOf(dep) !== 'unknown' ? form('unknown', text) : dep));
}

function whyOpaque({ label }: Signature): string {
  return (
    `${label} takes (...args), perhaps from another decorator, and has no type metadata.\n` +
    'List its deps, as in @namedConstructor({ deps: [...] }). If it has none, write deps: [].'
  );
}

function whyUnknown(
  { label, isMethod, types }: Signature,
  position: number,
  stated: boolean,
  isLast: boolean,
): string {
  const decorator = isMethod ? '@namedConstructor' : '@injectable';
  const orParams =
    isLast && !isClass(types?.[position]) ? '\nIf it is for the params, declare a "schema".' : '';
  if (stated) return `The "deps" end before it.\nAdd it to them, or give it a default value.${orParams}`;
  if (!types) {
    return (
      `${label} has no type metadata.\nList the deps, as in ${decorator}({ deps: [...] }), or ` +
      `compile ${label}, decorated, with "emitDecoratorMetadata".\nStandard decorators, esbuild and tsx emit none.${orParams}`
    );
  }
  const type = types[position];
  const what =
    type === undefined || type === Object
      ? 'an interface, a union, or a class from a circular or type-only import'
      : `${nameOf(type)}, which is not a key`;
  return `Its type in ${label} is ${what}.\nAdd @inject(key), or for a circular import, @inject(lazy(() => Class)).${orParams}`;
}

/**
 * Stands in for the schema where a last parameter is taken for the params, but may be a forgotten dep.
 * It passes anything on, except nothing: omitted params reach a schema as `undefined` and then as `{}`.
 */
function demandParams(label: string, position: number): Schema {
  const message = `Argument ${position + 1} of ${label} would get nothing. Pass params, add it to "deps", or declare a "schema".`;
  const isNothing = (value: unknown): boolean =>
    value === undefined || (isPlain(value) && !Reflect.ownKeys(value).length);
  return { '~standard': { validate: (value) => (isNothing(value) ? { issues: [{ message }] } : { value }) } };
}
