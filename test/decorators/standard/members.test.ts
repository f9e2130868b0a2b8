import { createContainer, factoryOnly, value } from 'classwright';
import { inject, injectable, namedConstructor } from 'classwright/decorators';
import { expect, test } from 'vitest';
import { expectedMembers } from '../expected.js';
import { members } from './members.js';

test('private fields, accessors and setters are injected', () => {
  expect(members()).toEqual(expectedMembers);
});

@injectable({ deps: ['name'], lifetime: 'singleton' })
class Greeter {
  @namedConstructor({ lifetime: 'transient' })
  static of(name: string) {
    return new this(name);
  }
  constructor(readonly name: string) {}
}

test('a subclass inherits deps, options and named constructors, and changes nothing for its parent', () => {
  @injectable({ lifetime: 'transient' })
  class Loud extends Greeter {
    @inject('name') again!: string;
  }
  const container = createContainer({ name: value('Ada'), plain: Greeter, loud: Loud });
  expect(container.resolve('loud')).toEqual({ name: 'Ada', again: 'Ada' });
  expect(container.resolve('loud')).not.toBe(container.resolve('loud'));
  expect(container.resolve('loud.of', 'Bo')).toBeInstanceOf(Loud);
  expect(container.resolve('plain')).toEqual({ name: 'Ada' });
  expect(container.resolve('plain')).toBe(container.resolve('plain'));
});

test("a subclass's own constructor never gets the deps meant for its parent's", () => {
  @injectable()
  class Retrying extends Greeter {
    constructor(readonly retries = 3) {
      super('fixed');
    }
  }
  class Undecorated extends Greeter {
    constructor(readonly port: number) {
      super('fixed');
    }
  }
  const name = value('Ada');
  expect(createContainer({ name, it: Retrying }).resolve('it').retries).toBe(3);
  expect(() => createContainer({ name, it: Undecorated })).toThrow('Undecorated has no type metadata');
});

test('with no metadata, creation says what to add', () => {
  @injectable()
  class Orders {
    constructor(readonly greeter: Greeter) {}
  }
  expect(() => createContainer({ orders: Orders })).toThrowErrorMatchingInlineSnapshot(`
    [ContainerError: 1 problem in the registry

    1. INVALID_DEFINITION: argument 1 of "orders" (class Orders) can't be used. Orders has no type metadata.
       List the deps, as in @injectable({ deps: [...] }), or compile Orders, decorated, with "emitDecoratorMetadata".
       Standard decorators, esbuild and tsx emit none.
       If it is for the params, declare a "schema".]
  `);
});

test('a class with only a decorated field has its constructor checked too', () => {
  class Orders {
    @inject('name') name!: string;
    constructor(readonly greeter: Greeter) {}
  }
  expect(() => createContainer({ name: value('Ada'), orders: Orders })).toThrow('argument 1 of "orders"');
});

test('factoryOnly works as a decorator', () => {
  @factoryOnly
  @injectable({ deps: ['name'] })
  class Token {
    constructor(readonly name: string) {}
  }
  expect(createContainer({ name: value('Ada'), token: Token }).resolve('token').name).toBe('Ada');
  expect(() => new Token('Bo')).toThrow(expect.objectContaining({ code: 'DIRECT_CONSTRUCTION' }));
});

test.each([
  [
    `@inject can't go on the static field "all"`,
    () =>
      class {
        @inject('a') static all: unknown;
      },
  ],
  [
    `@inject can't go on the method "run"`,
    () =>
      class {
        @inject('a') run() {}
      },
  ],
  [
    `@inject can't go on the field "#twice". It is there already.`,
    () =>
      class {
        @inject('a') @inject('b') #twice: unknown;
        get twice() {
          return this.#twice;
        }
      },
  ],
  [
    `@namedConstructor can't go on the method "run"`,
    () =>
      class {
        @namedConstructor() run() {}
      },
  ],
  [
    `@injectable can't go on the field "name"`,
    () =>
      class {
        @injectable() name: unknown;
      },
  ],
  [
    '@injectable needs its parentheses',
    () => {
      @injectable
      class Bare {}
      return Bare;
    },
  ],
])('a misplaced decorator throws at once: %s', (message, define) => {
  expect(define).toThrow(message);
});
