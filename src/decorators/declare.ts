// Turns the notes of a class and its parents into the options that `provide` would take.
import { kindOf, type Declare, type Field, type Name, type Options } from '../definitions/model.js';
import { isPlain } from '../params/fields.js';
import { isSchema } from '../params/validator.js';
import { lineOf, ownValue, type Level } from './notes.js';
import { signatureOf } from './signature.js';
import { wire } from './wiring.js';

/** Options as each class in the line states them, the class itself first. */
type Layers = readonly Options[];

export const declare: Declare = (target, given) => {
  const line = lineOf(target);
  const fields = fieldsOf(line);
  const own = line.map(optionsAt);
  const via = given.via ?? flatten(own).via;

  // The bare key and the `via` constructor are one entry, so a registration's options go over both.
  const layers = own.map((options, level) => ({ ...options, ...namedAt(line[level]!, via) }));
  const options = flatten(layers);
  // A class with nothing but named constructors may never be built by `new`.
  const wired =
    via !== undefined ||
    line.some(({ notes }) => notes?.options ?? (notes?.fields.size || notes?.parameters.has(undefined)));
  if (wired && given.deps === undefined) {
    const registered = layers.map((layer, level) => (level ? layer : { ...layer, ...given }));
    Object.assign(options, wiringOf(line, typeof via === 'string' ? via : undefined, registered, fields));
  }

  const names = new Set(line.flatMap(namesAt));
  // Anything but an object stays, for the graph to refuse.
  if (names.size && isPlain(options.constructors ?? {})) {
    options.constructors = Object.fromEntries(
      Array.from(names, (name) => [name, name === via ? {} : constructorOf(line, name, fields)]),
    );
  }
  return { options, fields, injectable: line.some(({ notes }) => notes?.options) };
};

function constructorOf(line: readonly Level[], name: string, fields: readonly Field[]): Options {
  const all = line.map((level) => namedAt(level, name));
  // A subclass that declares the method again may take other params, so nothing is merged.
  const nearest = all.findIndex(Boolean);
  const options = all[nearest]!;
  if (!isPlain(options) || options.convert) return options;
  const layers = all.map((_, level) => (level === nearest ? options : {}));
  return { ...options, ...wiringOf(line, name, layers, fields) };
}

function wiringOf(
  line: readonly Level[],
  method: string | undefined,
  layers: Layers,
  fields: readonly Field[],
): Options {
  const signature = signatureOf(line, method);
  const level = layers.findIndex(({ deps }) => deps !== undefined);
  const paramsLevel = layers.findIndex(({ schema, params }) => schema !== undefined || params !== undefined);
  return wire(signature, {
    // A parent's deps were written for its own parameters, not for those of an overriding function.
    stated: level >= 0 && level <= signature.level ? { value: layers[level]!.deps, level } : undefined,
    paramsLevel: paramsLevel < 0 ? undefined : paramsLevel,
    keyed: kindOf(flatten(layers).lifetime) === 'flyweight',
    others: fields.map(({ dep }) => dep),
  });
}

/** A class's own `static deps` and `static schema` count too, so that they go over a parent's decorators. */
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

function namesAt(level: Level): string[] {
  return [...Object.keys(listedAt(level)), ...(level.notes?.constructors.keys() ?? [])];
}

function namedAt(level: Level, name: unknown): Options | undefined {
  if (typeof name !== 'string') return undefined;
  return level.notes?.constructors.get(name) ?? (ownValue(listedAt(level), name) as Options | undefined);
}

/** An `undefined` hides nothing, except in `as`, where the graph reports it as a circular import. */
function flatten(layers: Layers): Record<string, unknown> {
  const entries = layers.flatMap((layer) => Object.entries(layer).reverse()).reverse();
  return Object.fromEntries(entries.filter(([name, value]) => value !== undefined || name === 'as'));
}

/** A parent's fields come first, and a subclass's take the place of those with the same name. */
function fieldsOf(line: readonly Level[]): Field[] {
  const entries = [...line].reverse().flatMap(({ notes }): [Name, Field][] => [...(notes?.fields ?? [])]);
  return [...new Map(entries).values()];
}
