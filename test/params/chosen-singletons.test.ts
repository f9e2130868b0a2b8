// What a singleton or scoped entry gets when selectors, refs, wraps and children lie on the way to it.
import { createContainer, definePlugin, factory, flyweight, provide, ref, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

const box = (inner) => ({ inner });
const wrapping = (...keys) => ({
  plugins: keys.map((key, at) => definePlugin({ name: `wrap ${at}`, wrap: { [key]: box } })),
});

describe.each(['singleton', 'scoped'])('a %s', (lifetime) => {
  const one = (options?) => provide(Spy, { lifetime, ...options });

  describe.each([
    ['bound params', { params: { type: 'sql' } }],
    ['a bound name', { params: 'sql' }],
    ['a default', { default: 'sql' }],
    ['a source', { paramsFrom: value({ type: 'sql' }) }],
  ])('behind a ref with a lifetime, which %s choose,', (_, choice) => {
    const via = (db) => ({
      db,
      primary: ref('db', { lifetime }),
      store: select({ ...choice, cases: { sql: ref('primary') } }),
    });

    test.each([
      ['its own params', { params: { port: 1 } }, [{ port: 1 }]],
      [
        'its schema’s default',
        { schema: z.object({ port: z.number() }).default({ port: 2 }) },
        [{ port: 2 }],
      ],
      ['no params', {}, []],
    ])('keeps %s', (_, options, args) => {
      const scope = createContainer(via(one(options))).createScope();
      expect(scope.resolve('store').args).toEqual(args);
      expect(scope.resolve('db')).toBe(scope.resolve('store'));
    });

    test('may be a value', () => {
      expect(
        createContainer(via(value(7)))
          .createScope()
          .resolve('store'),
      ).toBe(7);
    });
  });

  describe('case of a parent’s selector', () => {
    const storage = select({ cases: { disk: one() } });
    const byTenant = (options?) =>
      select({ by: 'tenant', cases: { acme: ref('storage', { params: 'disk' }) }, ...options });

    test.each([
      ['a caller', byTenant(), 'acme'],
      ['bound params', byTenant({ params: 'acme' }), undefined],
      ['a default', byTenant({ default: 'acme' }), undefined],
      ['a source', byTenant({ paramsFrom: value('acme') }), undefined],
    ])('gets no field by which %s chose in a child', (_, files, params) => {
      const parent = createContainer({ storage });
      expect(parent.extend({ files }).createScope().resolve('files', params).args).toEqual([
        { type: 'disk' },
      ]);
      expect(parent.extend({}).createScope().resolve('storage', 'disk').args).toEqual([{ type: 'disk' }]);
    });

    test('is not bound by a child that is refused', () => {
      const parent = createContainer({ storage });
      const files = ref('storage', { params: { type: 'disk', folder: 'acme' } });
      expect(thrown(() => parent.extend({ files }, wrapping('files'))).code).toBe('INVALID_REGISTRY');
      expect(parent.createScope().resolve('storage', 'disk').args).toEqual([{ type: 'disk' }]);
    });

    test('gets no such field from build()', () => {
      const scope = createContainer({ storage }).createScope();
      expect(scope.build(byTenant(), 'acme').args).toEqual([{ type: 'disk' }]);
    });

    test('still gets the field of a selector in its own container', () => {
      const scope = createContainer({ storage, files: byTenant() }).createScope();
      expect(scope.resolve('files', 'acme').args).toEqual([{ tenant: 'acme', type: 'disk' }]);
    });

    test('that is the fallback does not get the name that a child bound', () => {
      const parent = createContainer({ storage: select({ params: { n: 1 }, cases: {}, fallback: one() }) });
      const child = parent.extend({ files: ref('storage', { params: { type: 'acme' } }) });
      expect(child.createScope().resolve('files').args).toEqual([{ n: 1 }]);
    });

    test('that is the fallback still gets the name of a case that was chosen further out', () => {
      const inner = select({ by: 'mode', cases: {}, fallback: one() });
      const parent = createContainer({ storage: select({ params: { n: 1 }, cases: { disk: inner } }) });
      const child = parent.extend({ files: ref('storage', { params: { type: 'disk', mode: 'acme' } }) });
      expect(child.createScope().resolve('files').args).toEqual([{ type: 'disk', n: 1 }]);
    });

    test('can’t be bound by a child through a converting constructor', () => {
      const constructors = { at: { convert: ({ folder }) => ({ folder }) } };
      const parent = createContainer({ storage: select({ cases: { disk: one({ constructors }) } }) });
      const files = ref('storage.at', { params: { type: 'disk', folder: 'acme' } });
      expect(thrown(() => parent.extend({ files })).message).toContain('belongs to another container');
    });
  });

  describe('under a wrapped alias', () => {
    const cases = { a: ref('smtp', { params: { host: 'h' } }), b: ref('smtp') };

    test.each([{ params: { type: 'b' } }, { default: 'b' }, {}])(
      'is reached by a case that binds it and by one that does not, with %o',
      (choice) => {
        const registry = { smtp: one(), transport: select({ ...choice, cases }), mailer: ref('transport') };
        for (const names of ['ab', 'ba']) {
          const scope = createContainer(registry, wrapping('mailer', 'mailer')).createScope();
          const [first, second] = [...names].map((name) => scope.resolve('mailer', name));
          expect(first).toEqual(box(box({ args: [{ host: 'h' }] })));
          expect(second).toBe(first);
          expect(first.inner.inner).toBe(scope.resolve('smtp'));
        }
      },
    );

    test('keeps the binding that a parent’s ref gives it, when a child wraps that ref', () => {
      const parent = createContainer({ smtp: one(), main: cases.a });
      const child = parent.extend({ mailer: ref('main') }, wrapping('mailer'));
      expect(child.createScope().resolve('mailer')).toEqual(box({ args: [{ host: 'h' }] }));
    });

    test('keeps the binding that its selector’s source gives it', () => {
      const transport = select({ paramsFrom: value({ type: 'b', host: 'h' }), cases: { b: ref('smtp') } });
      const scope = createContainer(
        { smtp: one(), transport, mailer: ref('transport') },
        wrapping('mailer'),
      ).createScope();
      expect(scope.resolve('mailer')).toEqual(box({ args: [{ type: 'b', host: 'h' }] }));
      expect(scope.resolve('mailer').inner).toBe(scope.resolve('transport'));
    });

    test('is bound by a source that is read once, whatever else leads to the alias', () => {
      let reads = 0;
      const registry = {
        store: select({ paramsFrom: factory(() => (reads++, { type: 'a' })), cases: { a: one() } }),
        queue: ref('store'),
        mailer: select({ params: { mode: 'a' }, cases: { a: ref('queue') } }),
      };
      const scope = createContainer(registry, wrapping('queue', 'queue')).createScope();
      expect(scope.resolve('queue')).toEqual(box(box({ args: [{ type: 'a' }] })));
      expect(reads).toBe(1);
    });

    test('is named when it is bound in two ways', () => {
      const registry = { smtp: one({ params: { host: 'own' } }), mailer: cases.a };
      expect(problem(registry, wrapping('mailer')).message).toContain(
        `${lifetime} "smtp" is bound in two ways`,
      );
    });
  });

  describe('under a wrapped selector', () => {
    const store = (db, cases) =>
      createContainer({ db, store: select({ cases }) }, wrapping('store', 'store')).createScope();
    const at = (port) => ref('db', { params: { port } });

    test('is bound by a case that only callers choose, whichever key is asked for first', () => {
      const scope = store(one({ schema: z.object({ port: z.number() }) }), { sql: at(1), again: at(1) });
      const db = scope.resolve('db');
      expect(db.args).toEqual([{ port: 1 }]);
      for (const name of ['sql', 'again']) expect(scope.resolve('store', name).inner.inner).toBe(db);
    });

    test('is bound by such a case through a ref with a lifetime', () => {
      const cases = { sql: ref('primary', { params: { port: 1 } }) };
      const registry = { db: one(), primary: ref('db', { lifetime }), store: select({ cases }) };
      const scope = createContainer(registry, wrapping('store')).createScope();
      expect(scope.resolve('db').args).toEqual([{ port: 1 }]);
      expect(scope.resolve('store', 'sql').inner).toBe(scope.resolve('db'));
    });

    test('keeps the source of a ref, where a caller names the case and another source could', () => {
      const registry = {
        db: one(),
        main: ref('db', { paramsFrom: value({ host: 'h' }) }),
        store: select({ paramsFrom: { type: value('sql') }, cases: { sql: ref('main') } }),
      };
      const scope = createContainer(registry, wrapping('store')).createScope();
      expect(scope.resolve('store', { type: 'sql' })).toEqual(box({ args: [{ host: 'h' }] }));
    });

    test.each([
      ['two cases disagree', one(), { sql: at(1), other: at(2) }, []],
      ['it has other params of its own', one({ params: { port: 2 } }), { sql: at(1) }, [{ port: 2 }]],
      ['its schema refuses the params', one({ schema: z.strictObject({}) }), { sql: at(1) }, [{}]],
    ])('stays usable, and only the case fails, where %s', (_, db, cases, args) => {
      const scope = store(db, cases);
      expect(scope.resolve('db').args).toEqual(args);
      expect(thrown(() => scope.resolve('store', 'sql')).code).toBe('INVALID_PARAMS');
    });
  });

  test.each([
    ['the ref’s source', { paramsFrom: 'config' }, {}],
    ['the selector’s source', {}, { paramsFrom: 'config' }],
    ['bound params', { params: { type: 'smtp', host: 'h' } }, {}],
  ])('case gives the key of a flyweight ref its params, from %s', (_, onRef, onSelector) => {
    const seen = [];
    const key = (params) => (seen.push(params), params.host);
    const scope = createContainer({
      config: value({ type: 'smtp', host: 'h' }),
      mailer: select({ cases: { smtp: one() }, ...onSelector }),
      cached: ref('mailer', { ...onRef, lifetime: flyweight({ key, scoped: lifetime === 'scoped' }) }),
    }).createScope();
    expect(scope.resolve('cached')).toBe(scope.resolve('cached'));
    expect(seen.length).toBeGreaterThan(0);
    for (const params of seen) expect(params).toEqual({ type: 'smtp', host: 'h' });
  });
});
