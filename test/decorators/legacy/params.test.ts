import { createContainer, flyweight, provide, value } from 'classwright';
import { inject, injectable, namedConstructor } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Logger } from './portable.js';

const Size = z.object({ size: z.number().default(10) });

describe('the last parameter gets the params', () => {
  function page(options?: object) {
    @injectable(options)
    class Page {
      constructor(
        readonly logger: Logger,
        readonly options: { size: number },
      ) {}
    }
    return Page;
  }
  const resolve = (entry: any, params?: object) => createContainer({ page: entry }).resolve('page', params);
  const expected = { logger: new Logger(), options: { size: 10 } };

  test('with a schema, wherever it is declared', () => {
    expect(resolve(page({ schema: Size }))).toEqual(expected);
    expect(resolve(provide(page(), { schema: Size }))).toEqual(expected);
    expect(resolve(Object.assign(page(), { schema: Size }))).toEqual(expected);
  });

  test('with bound params, a flyweight lifetime, or deps that end just before it', () => {
    expect(resolve(page({ params: { size: 10 } }))).toEqual(expected);
    expect(resolve(page({ lifetime: flyweight() }), { size: 10 })).toEqual(expected);
    expect(resolve(page({ deps: [Logger] }), { size: 10 })).toEqual(expected);
  });

  test('with paramsFrom, wherever it is declared', () => {
    const paramsFrom = value({ size: 10 });
    expect(resolve(page({ paramsFrom }))).toEqual(expected);
    expect(resolve(provide(page(), { paramsFrom }))).toEqual(expected);
  });

  test('and is never left undefined', () => {
    const message =
      'Argument 2 of Page would get nothing. Pass params, add it to "deps", or declare a "schema".';
    expect(() => resolve(page({ deps: [Logger] }))).toThrow(message);
    expect(() => createContainer({ page: page({ deps: [Logger], lifetime: 'singleton' }) })).toThrow(message);
    expect(() => createContainer({ page: page() })).toThrow('If it is for the params, declare a "schema".');
  });

  test('after a record of deps', () => {
    @injectable({ deps: { logger: Logger }, schema: Size })
    class Page {
      constructor(
        readonly deps: { logger: Logger },
        readonly options: object,
      ) {}
    }
    expect(resolve(Page)).toEqual({ deps: { logger: new Logger() }, options: { size: 10 } });
  });
});

test('a record of deps leaves no later parameter undefined', () => {
  @injectable({ deps: { logger: Logger } })
  class Page {
    constructor(
      readonly deps: object,
      readonly second: Logger,
      @inject(Logger) readonly third: Logger,
    ) {}
  }
  expect(() => createContainer({ page: Page })).toThrow(
    /argument 2 .*"deps" end before it[^]*argument 3 .*Use a list/,
  );
});

test('params with no schema go to the first default value', () => {
  @injectable({ deps: [Logger] })
  class Page {
    constructor(
      readonly logger: Logger,
      readonly size = 10,
      readonly margin = 1,
    ) {}
  }
  const container = createContainer({ page: Page });
  expect(container.resolve('page')).toMatchObject({ size: 10, margin: 1 });
  expect(container.resolve('page', 5)).toMatchObject({ size: 5, margin: 1 });
});

describe('named constructors', () => {
  @injectable({ via: 'connect', lifetime: 'singleton', params: { size: 2 } })
  class Pool {
    @inject('host') host!: string;
    @namedConstructor({ schema: Size })
    static async connect(logger: Logger, { size }: { size: number }) {
      return new this(logger, size);
    }
    @namedConstructor({ lifetime: 'transient' })
    static sized(logger: Logger, size: number) {
      return new this(logger, size);
    }
    protected constructor(
      readonly logger: Logger,
      readonly size: number,
    ) {}
  }
  const host = value('db');

  test('via is wired from its method, and shares the bare key', async () => {
    const container = createContainer({ host, pool: Pool });
    const pool = await container.resolveAsync('pool');
    expect(pool).toEqual({ host: 'db', logger: new Logger(), size: 2 });
    expect(container.resolve('pool.connect')).toBe(pool);
  });

  test("a registration's deps go over those of via", async () => {
    const logger = new Logger();
    const container = createContainer({ host, pool: provide(Pool, { deps: [value(logger)] }) });
    expect((await container.resolveAsync('pool')).logger).toBe(logger);
  });

  test('one with no schema takes params as given, and refuses none', () => {
    const container = createContainer({ host, pool: Pool });
    expect(container.resolve('pool.sized', 0)).toEqual({ host: 'db', logger: new Logger(), size: 0 });
    expect(() => container.resolve('pool.sized')).toThrow('Argument 2 of Pool.sized would get nothing');
  });

  test('a subclass may take other params, or only forward them', () => {
    class Named extends Pool {
      @namedConstructor({ schema: z.enum(['small', 'large']), lifetime: 'transient' })
      static override sized(name: any) {
        return super.sized(new Logger(), name === 'small' ? 1 : 100);
      }
    }
    class Forwarding extends Pool {
      static override sized(...args: [Logger, number]) {
        return super.sized(...args);
      }
    }
    const container = createContainer({ host, pool: Pool, named: Named, forwarding: Forwarding });
    expect(container.resolve('named.sized', 'large').size).toBe(100);
    expect(container.resolve('forwarding.sized', 4).size).toBe(4);
    expect(container.resolve('pool.sized', 3).size).toBe(3);
  });

  test('one that another decorator wraps keeps its deps', () => {
    const traced = (_: unknown, __: string, { value }: PropertyDescriptor): PropertyDescriptor => ({
      value(...args: unknown[]) {
        return value.apply(this, args);
      },
    });
    class Job {
      @namedConstructor()
      @traced
      static create(logger: Logger) {
        return new this(logger);
      }
      private constructor(readonly logger: Logger) {}
    }
    expect(createContainer({ job: Job }).resolve('job.create').logger).toBeInstanceOf(Logger);
  });

  test('convert shares the flyweights', () => {
    const constructors = { parse: { schema: z.string(), convert: Number } };
    @injectable({ schema: z.number(), lifetime: flyweight(), constructors })
    class Level {
      constructor(readonly level: number) {}
    }
    const container: any = createContainer({ level: Level });
    expect(container.resolve('level.parse', '3')).toBe(container.resolve('level', 3));
  });
});

test.each([
  [{ lifetme: 'singleton' }, 'has an unknown option, "lifetme". Did you mean "lifetime"?'],
  [{ deps: 'logger' }, 'has "logger" for "deps"'],
  [{ constructors: ['create'] }, 'has a list for "constructors"'],
  [{ via: 'create' }, 'has no such static method'],
  [{ as: undefined }, 'has undefined for "as". Is that a circular import?'],
])('the options %j are refused at creation', (options: any, message) => {
  @injectable(options)
  class Wrong {}
  expect(() => createContainer({ wrong: Wrong })).toThrow(message);
});

test('a misplaced decorator throws at once', () => {
  expect(() => {
    class Orders {
      place(@inject('logger') _logger: Logger) {}
    }
    return Orders;
  }).toThrow(`@inject can't go on argument 1 of the method "place" of Orders.`);
  expect(() => injectable(Logger as any)).toThrow('@injectable needs its parentheses');
  expect(() => injectable('singleton' as any)).toThrow(
    '@injectable() takes an object of options, not "singleton".',
  );
});
