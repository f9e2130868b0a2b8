// Turns the notes of a class and its parents into the options that `provide` would take.
import { kindOf, type Declare, type Field, type Name, type Options } from '../definitions/model.js';
import { isPlain } from '../params/fields.js';
import { isSchema } from '../params/validator.js';
import { ancestryOf, ownValue, type Level } from './notes.js';
import { signatureOf } from './signature.js';
import { wire, type Context, type Wiring } from './wiring.js';

/** The options of a class, then those of its parent, and so on. */
type Layers = readonly Options[];

export const declare: Declare = (target, registration) => {
  const ancestry = ancestryOf(target);
  const fields = fieldsOf(ancestry);
  const own = ancestry.map(optionsAt);
  const merged = flatten(own);
  const via = registration.via ?? merged.via;

  // The bare key and the `via` constructor are one entry, so a registration's options override both.
  const layers =
    via === undefined
      ? own
      : own.map((options, level) => ({ ...options, ...namedAt(ancestry[level]!, via) }));
  const options = via === undefined ? merged : flatten(layers);
  // A class with nothing but named constructors may never be built by `new`.
  const wired =
    via !== undefined ||
    ancestry.some(({ notes }) => notes?.options ?? (notes?.fields.size || notes?.parameters.has(undefined)));
  if (wired && registration.deps === undefined) {
    const registered = layers.map((layer, level) => (level ? layer : { ...layer, ...registration }));
    Object.assign(options, wiringOf(ancestry, typeof via === 'string' ? via : undefined, registered, fields));
  }

  // A `constructors` that isn't an object is left as it is, for the graph to report.
  if (ancestry.some(hasNamed) && isPlain(options.constructors ?? {})) {
    const names = new Set(ancestry.flatMap(namesAt));
    options.constructors = Object.fromEntries(
      Array.from(names, (name) => [name, name === via ? {} : constructorOf(ancestry, name, fields)]),
    );
  }
  return { options, fields, injectable: ancestry.some(({ notes }) => notes?.options) };
};

function constructorOf(ancestry: readonly Level[], name: string, fields: readonly Field[]): Options {
  const all = ancestry.map((level) => namedAt(level, name));
  // A subclass that declares the method again may take other params, so nothing is merged.
  const nearest = all.findIndex(Boolean);
  const options = all[nearest]!;
  if (!isPlain(options) || options.convert) return options;
  const layers = all.map((_, level) => (level === nearest ? options : {}));
  const overridden = all.map((layer) => ({ deps: layer?.deps }));
  return { ...options, ...wiringOf(ancestry, name, layers, fields, overridden) };
}

/** @param overridden where to find the deps of a parent that gets a rest parameter */
function wiringOf(
  ancestry: readonly Level[],
  method: string | undefined,
  layers: Layers,
  fields: readonly Field[],
  overridden: Layers = layers,
): Options {
  const keyed = kindOf(layers.find(({ lifetime }) => lifetime !== undefined)?.lifetime) === 'flyweight';

  /** Above level 0, this wires a parent to which a subclass passes its further arguments. */
  const wireFrom = (from: number, others: readonly unknown[]): Wiring => {
    const signature = signatureOf(ancestry, method, from);
    const lists = from ? overridden : layers;
    const level = lists.findIndex(({ deps }, at) => at >= from && deps !== undefined);
    const paramsLevel = layers.findIndex((layer, at) => at >= from && statesParams(layer));
    const context: Context = {
      // A parent's deps were written for its own parameters, not for those of an overriding function.
      stated: level >= 0 && level <= signature.level ? { value: lists[level]!.deps, level } : undefined,
      // A subclass's schema was not written for this function, so it gets the lowest priority, `Infinity`.
      paramsLevel: paramsLevel >= 0 ? paramsLevel : layers.some(statesParams) ? Infinity : undefined,
      expectsParams: keyed || from > 0,
      others,
      wireParent: (deps) => wireFrom(signature.level + 1, deps),
    };
    return wire(signature, context);
  };
  const { deps, schema } = wireFrom(
    0,
    fields.map(({ dep }) => dep),
  );
  return schema ? { deps, schema } : { deps };
}

function statesParams({ schema, params, paramsFrom }: Options): boolean {
  return schema !== undefined || params !== undefined || paramsFrom !== undefined;
}

/** A class's own `static deps` and `static schema` count too, so that they override a parent's decorators. */
function optionsAt({ Class, notes }: Level): Options {
  const schema = ownValue(Class, 'schema');
  return flatten([
    notes?.options ?? {},
    { deps: ownValue(Class, 'deps'), schema: isSchema(schema) ? schema : undefined },
  ]);
}

function listedAt({ notes }: Level): Options {
  const listed = notes?.options?.constructors;
  return isPlain(listed) ? listed : {};
}

function hasNamed(level: Level): boolean {
  return Boolean(level.notes?.constructors.size) || Object.keys(listedAt(level)).length > 0;
}

function namesAt(level: Level): string[] {
  return [...Object.keys(listedAt(level)), ...(level.notes?.constructors.keys() ?? [])];
}

function namedAt(level: Level, name: unknown): Options | undefined {
  if (typeof name !== 'string') return undefined;
  return level.notes?.constructors.get(name) ?? (ownValue(listedAt(level), name) as Options | undefined);
}

/** Earlier layers win. `undefined` is skipped, except for `as`, where the graph reports it as a circular import. */
function flatten(layers: Layers): Record<string, unknown> {
  let merged: Record<string, unknown> = {};
  for (let level = layers.length - 1; level >= 0; level--) {
    const layer = layers[level]!;
    for (const name of Object.keys(layer)) {
      const value = layer[name];
      if (value === undefined && name !== 'as') continue;
      // Assigning `__proto__` would hide it from the graph, which reports it as an unknown option.
      if (name === '__proto__') merged = { ...merged, [name]: value };
      else merged[name] = value;
    }
  }
  return merged;
}

/** A parent's fields come first, and a subclass's replace those with the same name. */
function fieldsOf(ancestry: readonly Level[]): Field[] {
  if (!ancestry.some(({ notes }) => notes?.fields.size)) return [];
  const entries = [...ancestry].reverse().flatMap(({ notes }): [Name, Field][] => [...(notes?.fields ?? [])]);
  return [...new Map(entries).values()];
}
