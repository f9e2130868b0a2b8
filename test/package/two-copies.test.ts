// `import` and `require` load separate copies of the library, as when an ESM app uses a CommonJS plugin.
import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';

const require = createRequire(import.meta.url);
const built = (file: string) => import(new URL(`../../dist/${file}`, import.meta.url).href);

const entries = ['index', 'decorators', 'ambient'];
const esm = Object.assign({}, ...(await Promise.all(entries.map((entry) => built(`${entry}.js`)))));
const cjs = Object.assign({}, ...entries.map((entry) => require(`../../dist/${entry}.cjs`)));

function thrownBy(step: () => unknown): any {
  try {
    step();
  } catch (error) {
    return error;
  }
  expect.unreachable('Nothing was thrown.');
}

class Logger {}
class Square {}
class Pentagon {
  constructor(
    readonly logger: Logger,
    readonly params: { length: number },
  ) {}
}

test('the two builds are separate copies with the same exports', () => {
  expect(Object.keys(cjs).sort()).toEqual(Object.keys(esm).sort());
  for (const name of Object.keys(esm)) expect(cjs[name]).not.toBe(esm[name]);
});

test('using the CommonJS build leaves its exports as they were', async () => {
  const live = require('../../dist/index.cjs');
  const container = live.createContainer({ late: live.factory(async () => 1, { lifetime: 'singleton' }) });
  await container.start();
  expect(cjs).toMatchObject({ ...live });
});

describe.each([
  { name: 'an ESM app with CommonJS parts', app: esm, other: cjs },
  { name: 'a CommonJS app with ESM parts', app: cjs, other: esm },
])('$name', ({ app, other }) => {
  test('a plugin adds cases and entries, replaces, wraps and requires', () => {
    const pentagons = other.definePlugin({
      name: 'pentagons',
      requires: ['units'],
      provides: { sides: other.value(5) },
      replaces: { unit: other.value('cm') },
      cases: {
        shape: { 5: other.provide(Pentagon, { deps: ['logger'], schema: z.object({ length: z.number() }) }) },
      },
      wrap: { title: (inner: string) => inner.toUpperCase() },
    });
    const units = app.definePlugin({ name: 'units', provides: { unit: app.value('in') } });
    const container = app.createContainer(
      {
        logger: Logger,
        title: app.value('shapes'),
        shape: app.select({ by: 'sides', cases: { 4: Square } }),
      },
      { plugins: [pentagons, units] },
    );
    expect(container.resolve('shape', { sides: 5, length: 2 })).toStrictEqual(
      new Pentagon(new Logger(), { length: 2 }),
    );
    expect(['sides', 'unit', 'title'].map((key) => container.resolve(key))).toEqual([5, 'cm', 'SHAPES']);
  });

  test('definitions, markers and lifetimes keep their meaning', () => {
    const {
      all,
      factory,
      flyweight,
      input,
      lazy,
      nested,
      optional,
      param,
      provide,
      ref,
      scopes,
      select,
      value,
    } = other;
    const container = app.createContainer({
      one: value(1, { tags: ['number'] }),
      user: input(),
      square: provide(Square, { lifetime: flyweight() }),
      shape: select({ cases: { square: ref('square') } }),
      everything: factory((...args: unknown[]) => args, {
        deps: [
          'user',
          optional('absent'),
          all('number'),
          param('id'),
          nested('child', 'shape'),
          lazy('one'),
          scopes(),
        ],
      }),
    });
    const child = { type: 'square' };
    const [user, absent, numbers, id, square, one, open] = container
      .createScope({ user: 'Ada' })
      .resolve('everything', { id: 7, child });
    expect([user, absent, numbers, id, one()]).toEqual(['Ada', undefined, [1], 7, 1]);
    expect(square).toBe(container.resolve('shape', child));
    expect(open({ user: 'Bo' }).resolve('user')).toBe('Bo');
  });

  test('either copy makes a scope current, and a singleton is built without it', () => {
    const container = app.createContainer({
      user: app.input(),
      reader: app.factory((user: unknown) => user, { deps: [other.current('user')] }),
      shared: app.factory((read: () => string) => thrownBy(read).code, {
        deps: ['reader'],
        lifetime: 'singleton',
      }),
    });
    for (const { runInScope } of [other, app]) {
      const seen = runInScope(container.createScope({ user: 'Ada' }), () => [
        container.resolve('reader')(),
        container.resolve('shared'),
      ]);
      expect(seen).toEqual(['Ada', 'SCOPE_REQUIRED']);
    }
  });

  test('a decorated class is built, and a subclass decorated by the app inherits from it', () => {
    class Base {
      static named(name: string) {
        return new this(name);
      }
      constructor(readonly name: string) {}
    }
    other.injectable({ deps: ['name'], lifetime: 'singleton' })(Base);
    other.inject('port')(Base.prototype, 'port');
    other.namedConstructor({ lifetime: 'transient' })(
      Base,
      'named',
      Object.getOwnPropertyDescriptor(Base, 'named'),
    );
    class Child extends Base {}
    app.inject(Base)(Child.prototype, 'parent');

    const container = app.createContainer({
      name: app.value('Ada'),
      port: app.value(80),
      base: Base,
      child: Child,
    });
    expect(container.resolve('child')).toEqual({ name: 'Ada', port: 80, parent: { name: 'Ada', port: 80 } });
    expect(container.resolve('child').parent).toBe(container.resolve('base'));
    expect(container.resolve('child.named', 'Bo')).toBeInstanceOf(Child);
  });

  test('a factoryOnly class is built by the container and refuses new', () => {
    const Token = other.factoryOnly(
      class Token {
        readonly #secret = 7;
        reveal() {
          return this.#secret;
        }
      },
    );
    expect(app.createContainer({ token: Token }).resolve('token').reveal()).toBe(7);
    expect(thrownBy(() => new Token()).code).toBe('DIRECT_CONSTRUCTION');
  });

  test("instanceof ContainerError holds for the other copy's errors, and for no others", () => {
    const error = thrownBy(() => other.createContainer({ a: other.ref('absent') }));
    expect(error).toBeInstanceOf(app.ContainerError);
    expect(error.problems[0]).toBeInstanceOf(app.ContainerError);
    expect(Object.assign(new Error(), { name: 'ContainerError', code: 'CYCLE' })).not.toBeInstanceOf(
      app.ContainerError,
    );
  });
});
