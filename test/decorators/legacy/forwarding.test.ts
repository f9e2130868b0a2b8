import { EventEmitter } from 'node:events';
import { createContainer, param, value } from 'classwright';
import { inject, injectable, namedConstructor } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';

class Api {}
class Logger {}

const resolve = (it: unknown, params?: unknown, key = 'it') =>
  (createContainer({ api: Api, logger: Logger, port: value(80), it } as any) as any).resolve(key, params);

@injectable()
class Typed {
  constructor(
    readonly logger: Logger,
    @inject('port') readonly port: number,
  ) {}
}

@injectable({ deps: ['logger', 'port'] })
class Listed {
  constructor(
    readonly logger: unknown,
    readonly port: unknown,
  ) {}
}

const complete = { api: expect.any(Api), logger: expect.any(Logger), port: 80 };

function childOf(Parent: any, options?: object): any {
  @injectable(options)
  class Child extends Parent {
    constructor(
      readonly api: Api,
      ...rest: unknown[]
    ) {
      super(...rest);
    }
  }
  return Child;
}

/** From source text, so that the constructor is compiled as written. */
function written(Parent: unknown, constructor: string, deps?: string[]): unknown {
  const Child = new Function('Parent', `return class Child extends Parent { constructor${constructor} }`)(
    Parent,
  );
  injectable({ deps })(Child);
  return Child;
}

describe.each([Typed, Listed])('a rest parameter that goes to $name', (Parent) => {
  test.each([[undefined], [['api']], [['api', 'logger']], [['api', 'logger', 'port']]])(
    'gets the deps that %j leave open',
    (deps) => {
      expect(resolve(childOf(Parent, { deps }))).toEqual(complete);
    },
  );

  test('passes through another', () => {
    expect(resolve(childOf(childOf(Parent)))).toEqual(complete);
  });

  test.each([
    ['(a, ...r) { super(a, ...r); }', ['logger']],
    ['(a, b = 1, ...r) { super(a, ...r,); }', ['logger']],
    ['(a) { super(...arguments); }', ['logger']],
    ['(a, ...r) { super(...r.slice(0)); }', ['api', 'logger', 'port']],
    ['(...r) { super(...r.slice(0)); }', undefined],
  ])('is filled in %s', (constructor, deps) => {
    expect(resolve(written(Parent, constructor, deps))).toEqual({ logger: expect.any(Logger), port: 80 });
  });

  test('skips what the subclass gives itself', () => {
    const Child = written(Parent, '(...r) { super([1, 2], ...r); }');
    expect(resolve(Child)).toEqual({ logger: [1, 2], port: 80 });
  });

  test.each(['super(...r.slice(1))', 'super(...r, a)'])('is refused in %s', (call) => {
    expect(() => resolve(written(Parent, `(a, ...r) { ${call}; }`, ['api']))).toThrow(
      /INVALID_DEFINITION: argument 2 .* can't be followed/,
    );
  });

  test('gets nothing unless it is spread', () => {
    expect(resolve(written(Parent, '(a, ...r) { super(r, 1); }', ['api']))).toEqual({ logger: [], port: 1 });
  });
});

describe('through a rest parameter', () => {
  const schema = z.object({ size: z.number().default(1) });
  const page = (options?: object) => {
    @injectable(options)
    class Page {
      constructor(
        readonly logger: Logger,
        readonly options: object,
      ) {}
    }
    return Page;
  };

  test('the params reach the parent, whoever has the schema', () => {
    for (const Child of [childOf(page({ schema })), childOf(page(), { schema })])
      expect(resolve(Child)).toEqual({ ...complete, port: undefined, options: { size: 1 } });
  });

  test('with no schema they are passed as given, and demanded', () => {
    expect(resolve(childOf(page()), { size: 2 }).options).toEqual({ size: 2 });
    expect(() => resolve(childOf(page()))).toThrow('of Page would get nothing');
  });

  test("the parent's param() markers are read", () => {
    const Parent = page({ schema, deps: ['logger', param('size')] });
    expect(resolve(childOf(Parent), { size: 2 }).options).toBe(2);
  });

  test("a parent's parameter that can't be known is refused", () => {
    class Plain {
      constructor(
        readonly a: unknown,
        readonly b: unknown,
      ) {}
    }
    expect(() => resolve(childOf(Plain))).toThrow(/argument 2 of "it".*Plain has no type metadata/);
    expect(() => resolve(childOf(page({ deps: { logger: 'logger' } })))).toThrow('are not a list');
  });

  test.each([EventEmitter, Error, class {}])('%o needs nothing', (Parent) => {
    expect(resolve(childOf(Parent)).api).toBeInstanceOf(Api);
  });

  test("a named constructor fills its parent's", () => {
    class Parent {
      @namedConstructor({ deps: ['logger', 'port'] })
      static create(logger: unknown, port: unknown): object {
        return { logger, port };
      }
    }
    class Child extends Parent {
      @namedConstructor()
      static override create(api: Api, ...rest: any[]): object {
        return { api, ...super.create(...(rest as [unknown, unknown])) };
      }
    }
    expect(resolve(Child, undefined, 'it.create')).toEqual(complete);
  });
});

function hiding(Class: any): any {
  return function (...args: unknown[]) {
    return new Class(...args);
  };
}

const sharing = (Class: any): any => Object.assign(hiding(Class), { prototype: Class.prototype });

describe.each<[string, (Class: any) => any]>([
  ['shares the prototype', sharing],
  [
    'extends the prototype',
    (Class) => Object.assign(hiding(Class), { prototype: Object.create(Class.prototype) }),
  ],
  ['takes over "constructor"', (Class) => (Class.prototype.constructor = sharing(Class))],
  ['inherits the statics', (Class) => Object.setPrototypeOf(sharing(Class), Class)],
  [
    'copies the statics',
    (Class) => Object.defineProperties(hiding(Class), Object.getOwnPropertyDescriptors(Class)),
  ],
  ['is a proxy', (Class) => new Proxy(Class, {})],
])('a wrapper that %s', (_, wrap) => {
  @wrap
  @injectable({ lifetime: 'singleton' })
  class Above {
    @inject('api') api!: Api;
    constructor(
      readonly logger: Logger,
      @inject('port') readonly port: number,
    ) {}
  }

  @injectable({ lifetime: 'singleton' })
  @wrap
  class Below {
    @inject('api') api!: Api;
    constructor(
      readonly logger: Logger,
      @inject('port') readonly port: number,
    ) {}
  }

  test.each([
    ['above @injectable', Above],
    ['below @injectable', Below],
    ['on both sides of it', wrap(Below)],
    ['as a parent', class extends Above {}],
  ])('keeps the deps and the options, %s', (_, it) => {
    const container: any = createContainer({ api: Api, logger: Logger, port: value(80), it } as any);
    expect(container.resolve('it')).toEqual(complete);
    expect(container.resolve('it')).toBe(container.resolve('it'));
  });
});

test('a wrapper around an undecorated subclass goes by that subclass', () => {
  class Fixed extends Typed {
    constructor() {
      super(new Logger(), 1);
    }
  }
  const it = sharing(Fixed);
  expect((createContainer({ it }) as any).resolve('it').port).toBe(1);
});

test('a wrapper that hides its class must list its deps', () => {
  const hidden = (options?: object) => {
    @injectable(options)
    @hiding
    class Hidden {
      constructor(readonly logger: Logger) {}
    }
    return Hidden;
  };
  expect(() => resolve(hidden())).toThrow(/takes \(\.\.\.args\)[^]*@injectable\(\{ deps/);
  expect(resolve(hidden({ deps: [Logger] })).logger).toBeInstanceOf(Logger);
});
