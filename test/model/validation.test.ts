// A case's schema may declare its selector's field or leave it out. The answer to some params must be the
// schema's own, whatever was asked before.
import assert from 'node:assert/strict';
import { createContainer, factory, flyweight, select } from 'classwright';
import fc from 'fast-check';
import { test } from 'vitest';
import { z } from 'zod';
import { oneIn, weighted, type Drawn } from './support/arbitraries.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';

const KINDS = ['x', 'y', 'z'];
/** More than the uses after which a key is compiled. */
const WARMING = 110;

const member = fc.record({
  object: weighted({ strictObject: 4, object: 1, looseObject: 1 }),
  field: weighted({ absent: 2, required: 1, optional: 1 }),
  /** In a plain union its own fields are optional, so that it takes `{}`. */
  lax: oneIn(3),
});
const call = fc.record({
  how: weighted({ resolve: 3, resolveAsync: 1, validate: 1 }),
  kind: fc.constantFrom(...KINDS, undefined),
  size: fc.constantFrom(1, 1, 1, 2, undefined, 'large'),
  /** Otherwise the selector's default chooses the case. */
  named: fc.constantFrom(true, true, true, false),
  stranger: oneIn(8),
});
const draft = fc.record({
  form: weighted({ discriminatedUnion: 3, union: 3, single: 1 }),
  members: fc.array(member, { minLength: 2, maxLength: KINDS.length }),
  cached: oneIn(4),
  compile: fc.constantFrom(false, true, undefined),
  warm: fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: call }),
  calls: fc.array(call, { minLength: 3, maxLength: 8 }),
});
type Draft = Drawn<typeof draft>;
type Call = Drawn<typeof call>;

function schemaOf({ form, members }: Draft): z.ZodType {
  const objects = members.map(({ object, field, lax }, index) => {
    const [kind, size, type] = [z.literal(KINDS[index]!), z.number(), z.literal('box')];
    return z[object]({
      ...(lax && form !== 'discriminatedUnion'
        ? { kind: kind.optional(), size: size.optional() }
        : { kind, size }),
      ...(field !== 'absent' && { type: field === 'optional' ? type.optional() : type }),
    });
  });
  if (form === 'single') return objects[0]!;
  return form === 'union' ? z.union(objects) : z.discriminatedUnion('kind', objects as any);
}

function paramsOf({ kind, size, named, stranger }: Call) {
  return {
    ...(named && { type: 'box' }),
    ...(kind && { kind }),
    ...(size && { size }),
    ...(stranger && { stranger }),
  };
}

/** What the factory was given, or why it wasn't called. */
async function answer(container: any, call: Call) {
  if (call.how === 'validate') {
    const issues = container.validate('shape', paramsOf(call));
    return { accepted: !issues.length, issues };
  }
  try {
    return { accepted: true, ...(await container[call.how]('shape', paramsOf(call))) };
  } catch (error: any) {
    if (error.code !== 'INVALID_PARAMS') throw error;
    return { accepted: false, issues: error.issues };
  }
}

async function check(drawn: Draft) {
  const { form, members, cached, compile, warm, calls } = drawn;
  const schema = schemaOf(drawn);
  const create = (compile?: boolean) => {
    const box = factory((params: unknown) => ({ params }), {
      schema,
      lifetime: cached ? flyweight() : 'transient',
    });
    return createContainer({ shape: select({ cases: { box }, default: 'box' }) }, { compile });
  };
  const container = create(compile);
  const story = [JSON.stringify({ form, members, cached, compile, warm: warm && paramsOf(warm) })];
  const found = new Set<string>();
  if (warm) for (let round = 0; round < WARMING; round++) await answer(container, warm);

  let last: string | undefined;
  for (const call of calls) {
    const { type: _type, ...rest } = paramsOf(call);
    const [withField, without] = [{ ...rest, type: 'box' }, rest].map(
      (params) => schema.safeParse(params).success,
    );
    const given = await answer(container, call);
    const fresh = await answer(create(false), call);
    story.push(`${call.how} ${JSON.stringify(paramsOf(call))} gave ${JSON.stringify(given)}`);
    assert.deepEqual(given, fresh, [`a new container gives ${JSON.stringify(fresh)}`, ...story].join('\n'));
    assert.equal(given.accepted, withField || without, ['the schema says otherwise', ...story].join('\n'));

    const need = withField === without ? undefined : withField ? 'needs the field' : 'refuses the field';
    if (!given.accepted) found.add('refused');
    if (need && last && need !== last) found.add(`${form} ${need}, after the opposite`);
    if (need && warm && compile === undefined) found.add(`warmed, ${need}`);
    if (need === 'refuses the field' && form === 'union' && !Object.keys(rest).length)
      found.add('the field alone');
    last = need ?? last;
  }
  return found;
}

const SITUATIONS = [
  'refused',
  'the field alone',
  ...['needs the field', 'refuses the field'].flatMap((need) => [
    `union ${need}, after the opposite`,
    `discriminatedUnion ${need}, after the opposite`,
    `warmed, ${need}`,
  ]),
];

test('the same params always get the same answer from a case', { timeout }, () =>
  search(fc.noBias(draft), 200, SITUATIONS, check),
);
