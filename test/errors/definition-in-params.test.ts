import { createContainer, factory, lazy, nested, provide, ref, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

describe('a definition inside params', () => {
  const hint =
    'A definition inside "params" is not resolved: it is passed as data. To take params from an entry, use "paramsFrom".';
  const schema = z.object({ host: z.string() });
  const params = { host: ref('host') };
  const target = provide(Spy, { schema });
  const bound = (schema, params) => provide(Spy, { schema, params });
  const lastLine = (it) =>
    thrown(() => createContainer({ host: value('h'), target, it }).resolve('it'))
      .message.split('\n')
      .at(-1)
      .trim();

  test.each([
    ['in a field', bound(schema, params)],
    ['as the whole', bound(schema, ref('host'))],
    ['in place of an object', bound(z.object({ db: schema }), { db: ref('host') })],
    ['in a list', bound(z.array(z.string()), [value('h')])],
    ['under a union', bound(z.union([schema, z.number()]), params)],
    ['as a marker', bound(schema, { host: lazy('host') })],
    ['on a singleton', provide(Spy, { schema, params, lifetime: 'singleton' })],
    ['on a ref', ref('target', { params })],
    ['on a selector', select({ default: 'a', params, cases: { a: target } })],
    ['as the name of a case', select({ params: { type: ref('host') }, cases: { a: Spy } })],
    ['in a nested field', provide(Spy, { deps: [nested('part', 'target')], params: { part: params } })],
  ])('is named as the cause %s', (_, it) => {
    expect(lastLine(it)).toBe(hint);
  });

  test('is named where a ref binds it on a singleton', () => {
    const db = provide(Spy, { schema, lifetime: 'singleton' });
    expect(problem({ db, it: ref('db', { params }) }).message).toContain(hint);
  });

  test('is not blamed for another field', () => {
    const it = bound(schema.extend({ data: z.any() }), { host: 1, data: ref('host') });
    expect(lastLine(it)).toMatch(/^host: /);
  });

  test('is looked for without running getters or going in circles', () => {
    const host = Object.defineProperty({}, 'trap', { get: () => expect.unreachable() });
    expect(lastLine(bound(schema, { host: Object.assign(host, { self: host }) }))).toMatch(/^host: /);
  });

  test('is named where there is no schema, and the constructor trips over it', () => {
    expect(lastLine(factory(({ host }) => host.trim(), { params }))).toBe(hint);
  });

  test('is still passed as data', () => {
    expect(createContainer({ it: factory((given) => given, { params }) }).resolve('it').host).toBe(
      params.host,
    );
  });
});
