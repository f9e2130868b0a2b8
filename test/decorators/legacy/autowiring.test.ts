import { EventEmitter } from 'node:events';
import { all, createContainer, factoryOnly, optional, param, provide, value } from 'classwright';
import { inject, injectable } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { expectedParameters, expectedPortable } from '../expected.js';
import { parameters } from './parameters.js';
import { Clock, FixedClock, Logger, portable } from './portable.js';

test('the programs that other toolchains compile work under vitest', () => {
  expect(portable()).toEqual(expectedPortable({ metadata: true }));
  expect(parameters()).toEqual(expectedParameters({ metadata: true }));
});

@injectable()
class Orders {
  constructor(
    readonly logger: Logger,
    readonly clock: Clock,
  ) {}
}

test('a class that is not registered or injectable is reported', () => {
  expect(() => createContainer({ orders: Orders })).toThrow(/UNKNOWN_KEY: .*Clock[^]*orders \(argument 2\)/);
});

test('two classes with one name are told apart', () => {
  const [First, Second] = [1, 2].map(
    (id) =>
      class Same {
        id = id;
      },
  );
  @injectable({ deps: [Second, First] })
  class Both {
    constructor(
      readonly a: any,
      readonly b: any,
    ) {}
  }
  const both = createContainer({ first: First, second: Second, both: Both }).resolve('both');
  expect([both.a.id, both.b.id]).toEqual([2, 1]);
});

test("a registration's options go over the decorators'", () => {
  const clock = { now: () => 7 };
  const container = createContainer({
    logger: provide(Logger, { lifetime: 'transient' }),
    orders: provide(Orders, { deps: ['logger', value(clock)] }),
  });
  expect(container.resolve('orders').clock).toBe(clock);
  expect(container.resolve('logger')).not.toBe(container.resolve('logger'));
});

test('@inject takes markers', () => {
  @injectable({ schema: z.object({ title: z.string() }) })
  class Report {
    constructor(
      @inject(all('sink')) readonly sinks: number[],
      @inject(optional('absent')) readonly absent: unknown,
      @inject(param('title')) readonly title: string,
      readonly logger: Logger,
    ) {}
  }
  const container = createContainer({ one: value(1, { tags: ['sink'] }), report: Report });
  expect(container.resolve('report', { title: 'Q1' })).toEqual({
    sinks: [1],
    title: 'Q1',
    logger: new Logger(),
  });
});

test('a default value stands where its type is no registered class', () => {
  const fallback = { now: () => 0 };
  @injectable()
  class Timer {
    constructor(
      readonly retries: number = 3,
      readonly clock: Clock = fallback,
    ) {}
  }
  expect(createContainer({ timer: Timer }).resolve('timer')).toEqual({ retries: 3, clock: fallback });
  expect(createContainer({ timer: Timer, clock: FixedClock }).resolve('timer').clock.now()).toBe(42);
});

test('a stand-in from factoryOnly keeps the declarations', () => {
  @injectable()
  class Token {
    constructor(readonly logger: Logger) {}
  }
  expect(createContainer({ token: factoryOnly(Token) }).resolve('token').logger).toBeInstanceOf(Logger);
});

test('decorating a stand-in declares its class, and not the parent', () => {
  @injectable({ lifetime: 'singleton' })
  @factoryOnly
  class Guarded extends Orders {}
  const container = createContainer({ clock: FixedClock, orders: Orders, guarded: Guarded });
  expect(container.resolve('guarded').clock.now()).toBe(42);
  expect(container.resolve('guarded')).toBe(container.resolve('guarded'));
  expect(container.resolve('orders')).not.toBe(container.resolve('orders'));
});

describe('a parameter that cannot be known', () => {
  interface Mailer {
    send(): void;
  }

  test('is reported for each position, with the cure', () => {
    @injectable()
    class Signup {
      constructor(
        readonly mailer: Mailer,
        readonly logger: Logger,
        readonly port: number,
      ) {}
    }
    expect(() => createContainer({ signup: Signup })).toThrowErrorMatchingInlineSnapshot(`
      [ContainerError: 2 problems in the registry

      1. INVALID_DEFINITION: argument 1 of "signup" (class Signup) can't be used. Its type in Signup is an interface, a union, or a class from a circular or type-only import.
         Add @inject(key), or for a circular import, @inject(lazy(() => Class)).
      2. INVALID_DEFINITION: argument 3 of "signup" (class Signup) can't be used. Its type in Signup is Number, which is not a key.
         Add @inject(key), or for a circular import, @inject(lazy(() => Class)).
         If it is for the params, declare a "schema".]
    `);
  });

  test('is reported where deps end too soon', () => {
    @injectable({ deps: [Logger] })
    class Short extends Orders {}
    expect(() => createContainer({ short: Short })).toThrowErrorMatchingInlineSnapshot(`
      [ContainerError: 1 problem in the registry

      1. INVALID_DEFINITION: argument 2 of "short" (class Short) can't be used. The "deps" end before it.
         Add it to them, or give it a default value.]
    `);
  });

  test('is reported in an undecorated parent', () => {
    class Base {
      constructor(readonly logger: Logger) {}
    }
    @injectable()
    class Child extends Base {}
    expect(() => createContainer({ child: Child })).toThrow(/\(class Child\).*Base has no type metadata/);
  });

  test('is reported where it is given twice', () => {
    @injectable({ deps: [Logger] })
    class Twice {
      constructor(@inject(Logger) readonly logger: Logger) {}
    }
    expect(() => createContainer({ twice: Twice })).toThrow('both @inject and a place in "deps"');
  });
});

describe('inheritance', () => {
  test('passes through undecorated classes and mixins', () => {
    const stamped = (Base: typeof Orders) =>
      class extends Base {
        constructor(...args: [Logger, Clock]) {
          super(...args);
        }
      };
    class Middle extends stamped(Orders) {}
    @injectable()
    class Leaf extends Middle {}
    expect(createContainer({ clock: FixedClock, leaf: Leaf }).resolve('leaf').clock.now()).toBe(42);
  });

  test("a subclass's statics go over its parent's decorators", () => {
    @injectable({ deps: ['a'] })
    class Parent {
      constructor(readonly text: string) {}
    }
    class Child extends Parent {
      static deps = ['b'];
    }
    const container = createContainer({ a: value('a'), b: value('b'), parent: Parent, child: Child });
    expect([container.resolve('parent').text, container.resolve('child').text]).toEqual(['a', 'b']);
  });

  test("a subclass's field takes the place of its parent's, whose dep is then not needed", () => {
    class Parent {
      @inject('absent') text!: string;
    }
    class Child extends Parent {
      @inject('b') override text = '';
    }
    expect(createContainer({ b: value('b'), child: Child }).resolve('child').text).toBe('b');
    expect(() => createContainer({ parent: Parent })).toThrow('field "text"');
  });

  test("a parent's schema does not claim a subclass's typed parameter", () => {
    @injectable({ schema: z.object({ size: z.number().default(1) }) })
    class Page {
      constructor(readonly options: { size: number }) {}
    }
    @injectable()
    class FixedPage extends Page {
      constructor(readonly logger: Logger) {
        super({ size: 5 });
      }
    }
    expect(createContainer({ page: FixedPage }).resolve('page').logger).toBeInstanceOf(Logger);
  });

  test.each([EventEmitter, Error, Map])('the optional parameters of %o need no deps', (Base: any) => {
    @injectable()
    class Child extends Base {}
    expect(createContainer({ child: Child }).resolve('child')).toBeInstanceOf(Base);
  });
});
