// The format of a registration file. The loader checks files against it, and editors get it as JSON Schema.
import { z } from 'zod/v4';
import type { EntryKind, MarkerKind } from './kinds.js';

export const VERSION = 1;

/** Stands where the format wants a number, a flag or a fixed word. */
export const Variable = z.string().regex(/\$\{[^}]+\}/);

/** The user's own data. Its variables are expanded only after overlays are applied. */
export const Data = z.unknown();
export const CaseName = z.union([z.string(), z.number(), z.boolean()]);

/** An item's index in a list. */
export const Index = z.int().nonnegative();

const Text = z.string().min(1);
const Flag = z.union([z.boolean(), Variable]);

/** `maybe` takes a name too, and `key` a key, so those are exports only when they look like one. */
type When = 'always' | 'maybe' | 'key';

/** The texts that name a module's export. */
export const EXPORTS = new Map<unknown, When>();

function exported(what: string, when: When = 'always'): z.ZodString {
  const text = Text.describe(`${what}, as module#Export.`);
  EXPORTS.set(text, when);
  return text;
}

const Hook = exported('A method name; or a function', 'maybe');
const key = (what: string): z.ZodString => exported(`${what}: its name, or a class`, 'key');
const ClassAlone = exported('A class');

const Flyweight = z.strictObject({
  key: exported('A function of the params that defines equality').optional(),
  max: z.union([z.int().positive(), Variable]).describe('How many instances to keep.').optional(),
  weak: Flag.describe('Keeps an instance only while someone holds it.').optional(),
  scoped: Flag.describe('Gives each scope its own cache.').optional(),
});

const Lifetime = z
  .union([
    z.enum(['transient', 'singleton', 'scoped', 'flyweight']),
    z.strictObject({ flyweight: Flyweight.nullable() }),
    Variable,
  ])
  .describe('How long an instance is kept. The default is transient.');

const Optional = z.strictObject({ optional: key('An entry that may be unregistered') });
const All = z.strictObject({
  all: Text.describe('A tag. Injects every entry that has it.'),
  keyed: Flag.describe("Gives a Map from each entry's key.").optional(),
});
const FieldName = z.union([Text, Index]);
const fieldOfEntry = {
  field: z
    .union([FieldName, z.array(FieldName).min(1)])
    .describe('A field of the instance, or a list for a path.'),
  key: key('The entry to read'),
};

/** Each marker by the key that names it. */
const MARKERS = {
  optional: Optional,
  all: All,
  lazy: z.strictObject({
    lazy: z.union([key('Injects a function that resolves this entry'), All, Optional]),
    async: Flag.optional(),
  }),
  scopes: z.strictObject({ scopes: z.literal(true).describe('Injects createScope.') }),
  param: z.strictObject({ param: Text.describe('A field of the params.') }),
  nested: z.strictObject({
    nested: Text.describe('A field of the params, built as the params of "key".'),
    key: key('The entry to build'),
    keyed: Flag.describe('The field is a mapping, and each of its values is built.').optional(),
  }),
  field: z.strictObject(fieldOfEntry),
  consumer: z.strictObject({
    consumer: z.literal(true).describe('Injects the key and the class of what this is being built for.'),
  }),
  current: z.strictObject({
    current: key('Injects a function that resolves this entry in the current scope'),
  }),
} satisfies Record<MarkerKind, unknown>;

/** A whole `paramsFrom` that is one field. */
export const FieldSource = z.strictObject(fieldOfEntry);

/** What gives one field in a `paramsFrom` that is a record. */
export const ParamSource: z.ZodType = z.lazy(() =>
  z.union([key('An entry'), MARKERS.field, Optional, ...Object.values(DEFINITIONS)]),
);

export const Dep: z.ZodType = z.lazy(() =>
  z.union([key('An entry'), ...Object.values(MARKERS), ...Object.values(DEFINITIONS)]),
);

/** A whole definition, a class alone, or options for an entry of an earlier file. */
export const Entry: z.ZodType = z.lazy(() => z.union([ClassAlone, ...Object.values(DEFINITIONS), Overlay]));

const deps = z
  .union([z.array(Dep), z.record(z.string(), Dep)])
  .describe('A list gives positional arguments, and a mapping gives one object.')
  .optional();
const schema = exported('The schema of the params').optional();
const params = Data.optional().describe('Params bound here.');
const paramsFrom = z
  .union([key('The entry that gives the params'), FieldSource, z.record(z.string(), ParamSource)])
  .describe('Takes params from a key, from { field, key }, or from a mapping with a source for each param.')
  .nullish();
const lifetime = Lifetime.optional();
const tags = z.array(Text).describe('Names for { all: tag } and resolveAll.').optional();
const names = { tags, as: exported('The class that this entry answers for').optional() };

const factoryOptions = {
  deps,
  schema,
  params,
  paramsFrom,
  lifetime,
  init: Hook.optional(),
  start: Hook.nullish(),
  stop: Hook.nullish(),
  eager: Flag.describe('With false, start() builds this singleton only if something needs it.').optional(),
  dispose: z
    .union([Hook, z.literal(false)])
    .describe('A method name, a function as module#Export, or false.')
    .optional(),
  ...names,
};

const NamedConstructor = z.strictObject({
  schema,
  deps,
  lifetime,
  convert: exported("A function that gives the main constructor's params").optional(),
});

const classOptions = {
  ...factoryOptions,
  constructors: z
    .record(z.string(), NamedConstructor.nullable())
    .describe('Static methods, each registered as key.method.')
    .optional(),
  via: Text.describe('The static method that builds the bare key.').optional(),
  traits: z
    .array(
      z.strictObject({
        when: exported('A test of the params'),
        mixin: exported('A function from a class to its subclass'),
      }),
    )
    .optional(),
};

export const Selector = z.strictObject({
  by: exported('The field that names the case ("type" by default); or a function', 'maybe').optional(),
  cases: z.record(z.string(), Entry).nullable().optional(),
  default: CaseName.optional().describe('The case for an absent field.'),
  fallback: Entry.optional().describe('The definition for values that no case has.'),
  base: exported('The class that every case extends').optional(),
  params,
  paramsFrom,
  tags,
});

/** Each kind of definition by the key that names it. */
export const DEFINITIONS = {
  class: z.strictObject({ class: exported('The class'), ...classOptions }),
  factory: z.strictObject({ factory: exported('The function'), ...factoryOptions }),
  value: z.strictObject({
    value: Data.nonoptional().describe('Any data.'),
    schema: exported('The schema of the data').optional(),
    ...names,
  }),
  export: z.strictObject({ export: exported('A value to give as it is'), ...names }),
  ref: z.strictObject({ ref: key('Another entry'), params, paramsFrom, lifetime, ...names }),
  select: z.strictObject({ select: Selector, params, paramsFrom, ...names }),
  input: z.strictObject({
    input: z
      .union([z.literal(true), exported('Its schema'), z.strictObject({ schema }), z.null()])
      .describe('A value given to createScope.'),
    schema,
    ...names,
  }),
} satisfies Record<EntryKind, unknown>;

export const Overlay = z.strictObject(classOptions);

/** Top-level keys like this are passed over, so that they can hold YAML anchors. */
export const EXTENSION_KEY = /^x-/;

export const FileFormat = z
  .strictObject({
    $schema: z.string().optional(),
    version: z
      .literal([VERSION, `${VERSION}`])
      .describe('The version of the format.')
      .optional(),
    strict: Flag.describe('Refuses wiring that is left implicit.').optional(),
    imports: z.array(Text).describe('Files to read first. This file wins over them.').nullish(),
    plugins: z.array(exported('A plugin')).describe('Plugins to apply.').nullish(),
    services: z.record(z.string(), Entry).describe('The entries, by key.').nullish(),
  })
  .meta({ patternProperties: { [EXTENSION_KEY.source]: {} } });
