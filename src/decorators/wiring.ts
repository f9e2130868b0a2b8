// Works out what each parameter gets. One that can't be known gets an `unknown` marker, which the graph
// reports with the class and the argument's number.
import { form, kindOf, type Form } from '../definitions/model.js';
import { nameOf } from '../errors/wording.js';
import { isPlain } from '../params/fields.js';
import type { Schema } from '../params/validator.js';
import { isClassType, labelOf, NONE_INJECTED, type Signature } from './signature.js';

export interface Context {
  /** The `deps` option that applies, and the level in the ancestry that states it. */
  readonly stated: { readonly value: unknown; readonly level: number } | undefined;
  /** The nearest level that states `schema`, `params` or `paramsFrom`, if any does. */
  readonly paramsLevel: number | undefined;
  /** True of a flyweight, which is pointless without params, and of a parent that gets a rest parameter. */
  readonly expectsParams: boolean;
  /** The class's other deps, such as those of its fields. */
  readonly others: readonly unknown[];
  /** Wires the function that this one overrides, given all the deps known so far. */
  wireParent(others: readonly unknown[]): Wiring;
}

export interface Wiring {
  readonly deps: unknown;
  /** Whether a parameter with no default value is left for the params, after the deps. */
  readonly needsParams?: boolean | undefined;
  /** A guard for that parameter, where no schema is declared. */
  readonly schema?: Schema | undefined;
}

/** What a parent still needs, beyond the arguments that its subclass passes itself. */
interface Forwarded extends Wiring {
  readonly deps: readonly unknown[];
}

/** Injects `undefined`, so that the parameter takes its default value. */
const LEAVE_DEFAULT: Form = form('value', undefined);

const LIST_ALL = 'List all its deps, those for the parent too, or write out the parameters.';

const TYPE_ONLY = 'If it is a class, import it without "type".';

const readsParams = (dep: unknown): boolean => kindOf(dep) === 'param' || kindOf(dep) === 'nested';

/** The `deps` for a signature, and a `schema` where it needs a guard. */
export function wire(signature: Signature, context: Context): Wiring {
  const { parameters, types } = signature;
  const { stated, paramsLevel } = context;
  const record = isPlain(stated?.value) && !kindOf(stated.value) ? stated.value : undefined;
  const listed: unknown = record ? [form('value')] : (stated?.value ?? []);
  // The graph reports `deps` that are neither a list nor a record.
  if (!Array.isArray(listed)) return { deps: listed };

  if (signature.opaque && !stated) return { deps: [form('unknown', whyOpaque(signature))] };

  // A subclass's `deps` overrule its parent's `@inject`.
  const injected = stated && stated.level < signature.level ? NONE_INJECTED : signature.injected;
  let statedCount = listed.length;
  for (const index of injected.keys()) statedCount = Math.max(statedCount, index + 1);
  const last = parameters.length - 1;
  const known = [...(record ? Object.values(record) : listed), ...context.others];
  for (const dep of injected.values()) known.push(dep);
  const forwarded = forwardedBy(signature, context, known, Math.max(statedCount - parameters.length, 0));
  // The params come after all the deps, and so after the parent's.
  const appends = !forwarded && !known.some(readsParams);

  // A subclass's last parameter that is typed as a class is a dep, even if a parent has a schema.
  const declared =
    paramsLevel !== undefined && (paramsLevel <= signature.level || !isClassType(types?.[last]));
  const mayBeParams = parameters[last] === 'required' && !isClassType(types?.[last]);
  const presumed = mayBeParams && Boolean(stated || signature.method !== undefined || context.expectsParams);
  const takesParams = appends && last >= statedCount && (declared || presumed);

  const depAt = (index: number): unknown => {
    if (index < listed.length) {
      return injected.has(index)
        ? form('unknown', 'It has both @inject and a place in "deps". Keep one.')
        : listed[index];
    }
    if (injected.has(index)) return injected.get(index);
    const type = stated ? undefined : types?.[index];
    if (parameters[index] === 'defaulted') return isClassType(type) ? form('optional', type) : LEAVE_DEFAULT;
    return isClassType(type)
      ? type
      : form('unknown', whyUnknown(signature, index, Boolean(stated), appends && index === last));
  };
  const length = takesParams ? last : Math.max(statedCount, parameters.length);
  const deps: unknown[] = [];
  for (let index = 0; index < length; index++) deps.push(depAt(index));
  if (forwarded) deps.push(...forwarded.deps);
  // Drop trailing defaults, so that undeclared params go to the first parameter that no dep fills.
  else if (!takesParams) while (deps.at(-1) === LEAVE_DEFAULT) deps.pop();
  return {
    needsParams: forwarded ? forwarded.needsParams : takesParams && parameters[last] === 'required',
    schema: takesParams && !declared ? demandParams(signature, last) : forwarded?.schema,
    deps: record ? withRecord(record, deps) : deps,
  };
}

/**
 * What the parent needs through a rest parameter, or `undefined` if it needs nothing.
 * @param extra how many deps the subclass itself gives beyond its own parameters
 */
function forwardedBy(
  signature: Signature,
  context: Context,
  known: readonly unknown[],
  extra: number,
): Forwarded | undefined {
  const { forwards } = signature;
  if (forwards === undefined || (forwards === 'unknown' && extra)) return undefined;
  const label = labelOf(signature);
  const parent = context.wireParent(known);
  const all: readonly unknown[] = Array.isArray(parent.deps)
    ? parent.deps
    : [form('unknown', `${label} passes it on to a parent whose "deps" are not a list.\n${LIST_ALL}`)];
  const filled = forwards === 'unknown' ? 0 : forwards + extra;
  const deps = all.slice(filled);
  const needsParams = parent.needsParams && all.length >= filled;
  if (!needsParams && deps.every((dep) => dep === LEAVE_DEFAULT)) return undefined;
  if (forwards !== 'unknown') return { ...parent, deps };
  const text = `${label} passes its rest parameter to super in a way that can't be followed.\n${LIST_ALL}`;
  return { deps: [form('unknown', text)] };
}

/** A record can only be the whole of `deps`, so nothing can be placed after it. */
function withRecord(record: object, deps: readonly unknown[]): unknown {
  if (deps.length === 1 && kindOf(deps[0]) !== 'unknown') return record;
  const text = 'A record of "deps" fills argument 1, and only the params can follow it. Use a list.';
  return deps.map((dep, index) => (index && kindOf(dep) !== 'unknown' ? form('unknown', text) : dep));
}

function decoratorOf({ method }: Signature): string {
  return method === undefined ? '@injectable' : '@namedConstructor';
}

function whyOpaque(signature: Signature): string {
  return (
    `${labelOf(signature)} takes (...args), perhaps from another decorator, and has no type metadata.\n` +
    `List its deps, as in ${decoratorOf(signature)}({ deps: [...] }). If it has none, write deps: [].`
  );
}

function whyUnknown(signature: Signature, index: number, stated: boolean, isLast: boolean): string {
  const { types } = signature;
  const label = labelOf(signature);
  const orParams =
    isLast && !isClassType(types?.[index]) ? '\nIf it is for the params, declare a "schema".' : '';
  if (stated) return `The "deps" end before it.\nAdd it to them, or give it a default value.${orParams}`;
  if (!types) {
    return (
      `${label} has no type metadata.\nList the deps, as in ${decoratorOf(signature)}({ deps: [...] }), or ` +
      `compile ${label}, decorated, with "emitDecoratorMetadata".\nStandard decorators, esbuild and tsx emit none.${orParams}`
    );
  }
  const type = types[index];
  // tsc writes `Function` for a class that is imported as a type, if it can see the other file.
  if (type === Function) {
    return `Its type in ${label} is a function, or a class from a type-only import.\n${TYPE_ONLY} Otherwise add @inject(key).${orParams}`;
  }
  const what =
    type === undefined || type === Object
      ? 'an interface, a union, or a class from a circular or type-only import'
      : `${nameOf(type)}, which is not a key`;
  return `Its type in ${label} is ${what}.\nAdd @inject(key), or for a circular import, @inject(lazy(() => Class)).${orParams}`;
}

/**
 * Stands in for the schema where a last parameter is taken for the params, but may be a forgotten dep.
 * It refuses only omitted params, which reach a schema as `undefined` and then as `{}`.
 */
function demandParams(signature: Signature, index: number): Schema {
  const hint =
    signature.types?.[index] === Function ? ` Its type may be from a type-only import. ${TYPE_ONLY}` : '';
  const message = `Argument ${index + 1} of ${labelOf(signature)} would get nothing. Pass params, add it to "deps", or declare a "schema".${hint}`;
  const isNothing = (value: unknown): boolean =>
    value === undefined || (isPlain(value) && !Reflect.ownKeys(value).length);
  return { '~standard': { validate: (value) => (isNothing(value) ? { issues: [{ message }] } : { value }) } };
}
