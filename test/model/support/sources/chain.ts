// An entry behind a selector and a `ref`, each with `params` and `paramsFrom`: as plain data, and as a real container.
import fc from 'fast-check';
import { z } from 'zod';
import { oneIn, weighted, type Drawn } from '../arbitraries.js';
import { api } from '../definitions.js';

const sometimes = <T>(arbitrary: fc.Arbitrary<T>, freq = 2) => fc.option(arbitrary, { freq, nil: undefined });
const choice = fc.constantFrom('a', 'b', undefined);
const given = weighted({ nothing: 5, text: 7, undefined: 2, invalid: 1, object: 1 });

const source = fc.record({
  origin: weighted({ value: 2, singleton: 1, transient: 2, input: 2, scoped: 1 }),
  async: oneIn(3),
  form: weighted({ key: 2, field: 2, record: 3, optional: 1, inline: 1 }),
  x: given,
  y: given,
  type: choice,
});
const params = fc.record({ x: fc.boolean(), y: fc.boolean(), type: choice });
const step = fc.record({ params: sometimes(params), source: sometimes(source, 3) });

const call = fc.record({
  throughRef: fc.boolean(),
  /** Which of two scopes is asked. The third is the container. */
  scope: fc.constantFrom(0, 0, 1, 1, 2),
  params: sometimes(params),
});

export const chainDraft = fc.noBias(
  fc.record({
    life: weighted({ transient: 1, flyweight: 2, scopedFlyweight: 1, singleton: 3, scoped: 2 }),
    entry: step,
    selector: sometimes(step),
    ref: step,
    refInChild: oneIn(3),
    starts: fc.boolean(),
    overlap: fc.boolean(),
    calls: fc.array(call, { minLength: 3, maxLength: 6 }),
  }),
);

export type Chain = Drawn<typeof chainDraft>;
export type Source = Drawn<typeof source>;
export type Call = Drawn<typeof call>;
export type Fields = { x?: unknown; y?: unknown; type?: string };
export type StepName = 'entry' | 'selector' | 'ref';

export const isFromScope = (source?: Source) => source?.origin === 'input' || source?.origin === 'scoped';

/** Not plain data. There is one for each name, since flyweights compare such objects by identity. */
export class Connection {
  static readonly #known = new Map<string, Connection>();
  constructor(readonly name: string) {}
  static named(name: string) {
    return this.#known.get(name) ?? this.#known.set(name, new Connection(name)).get(name);
  }
}

/** Each value tells where it came from. */
export function paramsOf(name: string, drawn?: Call['params']): Fields | undefined {
  if (!drawn?.x && !drawn?.y && !drawn?.type) return undefined;
  return {
    ...(drawn.x && { x: name }),
    ...(drawn.y && { y: name }),
    ...(drawn.type && { type: drawn.type }),
  };
}

export function resultOf(name: string, source: Source, scope?: number): Fields {
  const text = isFromScope(source) ? `${name} source in scope ${scope}` : `${name} source`;
  const values = { text, undefined, invalid: 'invalid', object: Connection.named(text) };
  const fields = (['x', 'y'] as const).flatMap((field) =>
    source[field] === 'nothing' ? [] : [[field, values[source[field]]]],
  );
  return { ...Object.fromEntries(fields), ...(source.type && { type: source.type }) };
}

const valid = z
  .unknown()
  .refine((value) => value !== 'invalid')
  .optional();
const schema = z.object({ x: valid, y: valid });

export interface Built {
  name: string;
  params: Fields;
}

export function realOf(chain: Chain, compile: boolean) {
  const built: Built[] = [];
  const reads: StepName[] = [];
  const registry: Record<string, unknown> = { scope: api.input() };
  const inputs = [0, 1].map((scope): Record<string, unknown> => ({ scope }));

  const sourceOf = (name: StepName, source: Source) => {
    const { origin, form, async } = source;
    const key = `${name}Source`;
    const resultIn = (scope?: number) =>
      form === 'field' ? { inner: resultOf(name, source, scope) } : resultOf(name, source, scope);
    const read = (scope?: number) => (
      reads.push(name),
      async ? Promise.resolve(resultIn(scope)) : resultIn(scope)
    );
    if (origin === 'input') inputs.forEach((given, scope) => (given[key] = resultIn(scope)));
    const definition =
      origin === 'input'
        ? api.input()
        : origin === 'value'
          ? api.value(resultIn())
          : api.factory(read, { lifetime: origin, deps: origin === 'scoped' ? ['scope'] : [] });
    if (form === 'inline' && origin !== 'input') return definition;
    registry[key] = definition;
    if (form === 'record')
      return Object.fromEntries(Object.keys(resultIn()).map((field) => [field, api.field(key, field)]));
    return form === 'field' ? api.field(key, 'inner') : form === 'optional' ? api.optional(key) : key;
  };
  const optionsOf = (name: StepName) => {
    const { params, source } = chain[name]!;
    return { params: paramsOf(name, params), paramsFrom: source && sourceOf(name, source) };
  };

  const { life } = chain;
  const lifetime = /flyweight/i.test(life) ? api.flyweight({ scoped: life === 'scopedFlyweight' }) : life;
  const entryOf = (name: string, options: object) =>
    api.factory((params: Fields) => built[built.push({ name, params }) - 1], {
      ...options,
      schema,
      lifetime,
    });
  const entry = entryOf('a', optionsOf('entry'));
  registry.target = chain.selector
    ? api.select({ ...optionsOf('selector'), cases: { a: entry, b: entryOf('b', {}) }, default: 'a' })
    : entry;
  const ref = api.ref('target', optionsOf('ref'));
  const container = chain.refInChild
    ? api.createContainer(registry, { compile }).extend({ ref })
    : api.createContainer({ ...registry, ref }, { compile });
  return {
    container,
    built,
    reads,
    sites: [...inputs.map((given) => container.createScope(given)), container],
  };
}
