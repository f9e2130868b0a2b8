// An object has one owner in a container at a time, however often it is handed out.
import { createContainer, factory, flyweight, input, provide } from 'classwright';
import { describe, expect, test } from 'vitest';
import { journal, Spy, throwing } from '../support/classes.js';
import { thrown } from '../support/errors.js';

class Link {
  closings = [];
  [Symbol.dispose]() {
    this.closings.push('closed');
  }
}

class AsyncLink extends Link {
  async [Symbol.asyncDispose]() {
    this[Symbol.dispose]();
  }
}

/** Its constructor gives the same object every time. */
function interned(finish = (instance) => instance) {
  let only;
  return class extends Link {
    constructor() {
      super();
      return (only ??= finish(this));
    }
  };
}

async function inScope(container, key, params?) {
  const scope = container.createScope();
  const instance = scope.resolve(key, params);
  await scope.dispose();
  return instance;
}

const given = factory((instance) => instance);

describe.each([
  ['an object', undefined],
  ['a frozen object', Object.freeze],
])('%s that a constructor gives again', (_, finish) => {
  test('is disposed once while it has an owner', async () => {
    const container = createContainer({ link: interned(finish) });
    const owner = container.createScope();
    const link = owner.resolve('link');
    await inScope(container, 'link');
    expect(link.closings).toHaveLength(0);
    await owner.dispose();
    expect(link.closings).toHaveLength(1);
  });

  test.each([false, true])('as a scoped dep is disposed once (compile: %s)', async (compile) => {
    const link = provide(interned(finish), { lifetime: 'scoped' });
    const container = createContainer(
      { id: input(), user: provide(Spy, { deps: [link], dispose() {} }) },
      { compile },
    );
    const links = [1, 2, 3].map(() => container.createScope({ id: 1 }).resolve('user').args[0]);
    await container.dispose();
    expect(links[0].closings).toHaveLength(1);
  });

  test('after it was disposed has one owner again', async () => {
    const container = createContainer({ link: interned(finish), given });
    const link = await inScope(container, 'link');
    container.createScope().resolve('link');
    await inScope(container, 'given', link);
    expect(link.closings).toHaveLength(1);
    await container.dispose();
    expect(link.closings).toHaveLength(2);
  });
});

describe('an instance of a class', () => {
  test.each([Link, AsyncLink])(
    'that a pool hands out after its disposal is disposed again (%#)',
    async (link) => {
      const container = createContainer({ link, given });
      const used = await inScope(container, 'link');
      await inScope(container, 'given', used);
      expect(used.closings).toHaveLength(2);
    },
  );

  test("that was the caller's belongs to the scope that is given it next", async () => {
    const container = createContainer({ link: provide(Link, { dispose: Symbol.dispose }), given });
    const link = await inScope(container, 'given', container.resolve('link'));
    expect(link.closings).toHaveLength(1);
  });

  test('keeps its owner in one container while another takes it and lets it go', async () => {
    const [home, away] = [1, 2].map(() =>
      createContainer({ link: provide(Link, { lifetime: 'singleton' }), given }),
    );
    const link = home.resolve('link');
    for (const times of [1, 2]) expect((await inScope(away, 'given', link)).closings).toHaveLength(times);
    expect((await inScope(home, 'given', link)).closings).toHaveLength(2);
  });

  test.each([flyweight(), flyweight({ weak: true })])(
    'that a cache must never dispose is not taken by a factory that passes it on (%#)',
    async (lifetime) => {
      const container = createContainer({ link: provide(Link, { lifetime, dispose: false }), given });
      const link = await inScope(container, 'given', container.resolve('link'));
      await container.dispose();
      expect(link.closings).toHaveLength(0);
    },
  );
});

describe('passing on', () => {
  test('an object that a factory gave to one scope transfers nothing to another', async () => {
    const container = createContainer({ given });
    const link = container.createScope().resolve('given', new Link());
    await inScope(container, 'given', link);
    expect(link.closings).toHaveLength(0);
    await container.dispose();
    expect(link.closings).toHaveLength(1);
  });

  test('an input transfers nothing, although a named constructor of its own class does so', async () => {
    class Current extends Link {
      static of = (link) => link;
    }
    const container = createContainer({
      link: input(),
      current: provide(Current, { via: 'of', deps: ['link'] }),
    });
    const { closings } = container.createScope({ link: new Current() }).resolve('current');
    await container.dispose();
    expect(closings).toHaveLength(0);
  });

  test('an instance does not change its turn when a failed resolve is undone', () => {
    const { entry, closed } = journal();
    const older = factory((older) => older, { deps: [entry('older'), entry('newer')] });
    thrown(() => createContainer({ a: factory(throwing(), { deps: [older] }) }).resolve('a'));
    expect(closed).toEqual(['newer', 'older']);
  });
});

describe.each([
  ['a constructor', (Shared) => Shared],
  ['a factory', (Shared) => factory(() => new Shared())],
])("an object that %s gives as the caller's", (_, define) => {
  const app = (top) => {
    const Shared = interned();
    const container = createContainer({
      link: define(Shared),
      kept: provide(Shared, { lifetime: 'singleton' }),
      scoped: provide(Shared, { lifetime: 'scoped' }),
      top,
    });
    return { container, link: new Shared() };
  };

  test('belongs to a singleton that caches it during the same resolve', async () => {
    const { container, link } = app(provide(Spy, { deps: ['link', 'kept'] }));
    container.resolve('top');
    await container.dispose();
    expect(link.closings).toHaveLength(1);
  });

  test('stays open for that singleton when the resolve fails', async () => {
    const { container, link } = app(factory(throwing(), { deps: ['link', 'kept'] }));
    thrown(() => container.resolve('top'));
    expect(link.closings).toHaveLength(0);
    await container.dispose();
    expect(link.closings).toHaveLength(1);
  });

  test('belongs to a scope that caches it while the resolve waits', async () => {
    const { container, link } = app(factory(async () => {}, { deps: ['link'] }));
    await Promise.all([container.resolveAsync('top'), inScope(container, 'scoped')]);
    expect(link.closings).toHaveLength(1);
  });

  test('is disposed once when the resolve fails, however often it was given', () => {
    const { container, link } = app(factory(throwing(), { deps: ['link', 'link'] }));
    thrown(() => container.resolve('top'));
    expect(link.closings).toHaveLength(1);
  });
});

test('a constructor takes over nothing that a factory has given to an owner', async () => {
  const Shared = interned();
  const container = createContainer({
    kept: factory(() => new Shared(), { lifetime: 'singleton' }),
    link: provide(Shared, { lifetime: 'scoped' }),
  });
  const link = container.resolve('kept');
  await inScope(container, 'link');
  expect(link.closings).toHaveLength(0);
});
