// What a zod schema takes or gives, read from its structure. It may come from another copy of zod, or from zod/mini.

/** The parts of zod's `_zod.def` that matter here. */
interface Definition {
  readonly type: string;
  readonly innerType?: unknown;
  readonly in?: unknown;
  readonly out?: unknown;
  readonly checks?: readonly unknown[];
  readonly check?: string;
  readonly options?: readonly unknown[];
  readonly left?: unknown;
  readonly right?: unknown;
  readonly shape?: Readonly<Record<string, unknown>>;
  readonly catchall?: unknown;
  readonly valueType?: unknown;
  readonly element?: unknown;
  readonly items?: readonly unknown[];
  readonly rest?: unknown;
}

interface Internals {
  readonly def: Definition;
  readonly innerType?: unknown;
  readonly values?: ReadonlySet<unknown>;
}

/** One thing that a schema takes, with its wrappers and unions taken away. */
export interface Shape {
  readonly schema: unknown;
  readonly def: Definition;
  /** The values of a literal or an enum. */
  readonly values?: ReadonlySet<unknown> | undefined;
}

/** What may take anything, for all that can be told. */
export const ANYTHING: Shape = { schema: undefined, def: { type: 'unknown' } };
const NULL: Shape = { schema: undefined, def: { type: 'null' } };

/** Whether to read what a schema takes, or what it gives. */
type Side = 'in' | 'out';

const known = { in: new WeakMap<object, readonly Shape[]>(), out: new WeakMap<object, readonly Shape[]>() };

function internalsOf(schema: unknown): Internals | undefined {
  return (schema as { _zod?: Internals } | undefined)?._zod;
}

export function shapesOf(schema: unknown, side: Side = 'in'): readonly Shape[] {
  const internals = internalsOf(schema);
  if (!internals) return [ANYTHING];
  let shapes = known[side].get(internals);
  if (!shapes) {
    // A lazy union may have itself for an option.
    known[side].set(internals, []);
    known[side].set(internals, (shapes = unwrap(schema, internals, side)));
  }
  return shapes;
}

function unwrap(schema: unknown, internals: Internals, side: Side): readonly Shape[] {
  const { def } = internals;
  const within = (part: unknown): readonly Shape[] => shapesOf(part, side);
  const isOverwritten = (): boolean | undefined =>
    def.checks?.some((one) => internalsOf(one)?.def.check === 'overwrite');
  if (side === 'out' && def.type !== 'string' && isOverwritten()) return [ANYTHING];
  if (def.type === 'never') return [];
  if (def.type === 'lazy') return within(internals.innerType);
  if (def.type === 'nullable') return [...within(def.innerType), NULL];
  if (def.type === 'intersection') return [def.left, def.right].flatMap(within);
  if (['any', 'unknown', 'custom', 'transform'].includes(def.type)) return [ANYTHING];
  if (def.options) return def.options.flatMap(within);
  const inner = def[side] ?? def.innerType;
  return inner ? within(inner) : [{ schema, def, values: internals.values }];
}

export function fieldSchema({ def: { shape, catchall, valueType } }: Shape, name: string): unknown {
  return shape && Object.hasOwn(shape, name) ? shape[name] : (catchall ?? valueType);
}

export function itemSchema({ def }: Shape, index: number): unknown {
  return def.element ?? def.items?.[index] ?? def.rest;
}

/** What the shapes take in one field. None, if no shape knows that field. */
export function fieldShapes(shapes: readonly Shape[], name: string, side?: Side): Shape[] {
  return shapes.flatMap((shape) => {
    if (shape === ANYTHING) return shape;
    const schema = fieldSchema(shape, name);
    return schema ? shapesOf(schema, side) : [];
  });
}

export function itemShapes(shapes: readonly Shape[], index: number, side?: Side): Shape[] {
  return shapes.flatMap((shape) => {
    if (shape === ANYTHING) return shape;
    const schema = itemSchema(shape, index);
    return schema ? shapesOf(schema, side) : [];
  });
}

export function fieldNames(shapes: readonly Shape[]): string[] {
  return [...new Set(shapes.flatMap(({ def }) => Object.keys(def.shape ?? {})))];
}

/** A variable's text as the shapes ask for it. It stays text if they take text, or take nothing that it spells. */
export function coerce(text: string, shapes: readonly Shape[]): unknown {
  const takes = (value: unknown): boolean =>
    shapes.some(({ def: { type }, values }) =>
      values ? values.has(value) : type === typeof value || (type === 'unknown' && value === text),
    );
  return [text, ...readingsOf(text)].find(takes) ?? text;
}

/** What else than text a variable may spell. */
export function readingsOf(text: string): (number | bigint | boolean)[] {
  const word = text.trim().toLowerCase();
  const readings: (number | bigint | boolean)[] = [];
  const whole = /^[-+]?\d+$/.test(word);
  const decimal = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/.test(word);
  if (whole ? Number.isSafeInteger(Number(word)) : decimal) readings.push(Number(word));
  if (whole) readings.push(BigInt(word));
  if (word === 'true' || word === '1') readings.push(true);
  if (word === 'false' || word === '0') readings.push(false);
  return readings;
}
