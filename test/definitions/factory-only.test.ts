import { createContainer, factoryOnly, provide } from 'classwright';
import { describe, expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { shown, thrown } from '../support/errors.js';

const Reply = factoryOnly(
  class Reply {
    static #made = 0;
    static version = 1;
    #status;
    constructor(status) {
      this.#status = status;
    }
    static ok() {
      this.#made++;
      return new Reply(200);
    }
    static async later() {
      await null;
      return new this(202);
    }
    static get made() {
      return this.#made;
    }
    get status() {
      return this.#status;
    }
  },
);

describe('factoryOnly', () => {
  test('refuses "new", and names the static methods', () => {
    expect(shown(thrown(() => new Reply(200)))).toMatchInlineSnapshot(
      `"DIRECT_CONSTRUCTION: Reply can't be built with "new". Use Reply.ok() or Reply.later() or a container."`,
    );
    expect(thrown(() => new (Reply.ok().constructor)(200)).code).toBe('DIRECT_CONSTRUCTION');
  });

  test('lets static methods build it, async and detached ones too', async () => {
    const { ok } = Reply;
    const before = Reply.made;
    expect([Reply.ok().status, ok().status, (await Reply.later()).status]).toEqual([200, 200, 202]);
    expect(Reply.made).toBe(before + 2);
  });

  test('stays closed while an async method is under way', async () => {
    const pending = Reply.later();
    expect(thrown(() => new Reply(1)).code).toBe('DIRECT_CONSTRUCTION');
    await pending;
  });

  test('looks like the class', () => {
    expect(Reply.ok()).toBeInstanceOf(Reply);
    expect(Reply.ok().constructor).toBe(Reply);
    expect(Reply.ok).toBe(Reply.ok);
    expect([Reply.name, ++Reply.version, Reply.version]).toEqual(['Reply', 2, 2]);
  });

  test('lets the container build it, by key, class and named constructor', async () => {
    const container = createContainer({
      reply: provide(Reply, { params: 404, constructors: { ok: {}, later: {} } }),
      user: provide(Spy, { deps: [Reply] }),
    });
    expect(container.resolve('reply').status).toBe(404);
    expect(container.resolve('user').args[0]).toBeInstanceOf(Reply);
    expect(container.resolve('reply.ok').status).toBe(200);
    expect((await container.resolveAsync('reply.later')).status).toBe(202);
  });

  test('can be extended, and the subclass closed in turn', async () => {
    class Open extends Reply {}
    const Closed = factoryOnly(class Closed extends Reply {});
    expect(await Open.later()).toBeInstanceOf(Open);
    expect(await Closed.later()).toBeInstanceOf(Closed);
    expect(createContainer({ open: Open }).resolve('open')).toBeInstanceOf(Open);
    expect(thrown(() => new Closed()).message).toContain('Closed.later()');
  });

  test('works on a frozen class', () => {
    const Unit = factoryOnly(
      Object.freeze(
        class Unit {
          static make() {
            return new this();
          }
        },
      ),
    );
    expect(Unit.make()).toBeInstanceOf(Unit);
  });

  test.each([undefined, {}, () => {}])('refuses %s', (given) => {
    expect(shown(thrown(() => factoryOnly(given)))).toBe('INVALID_DEFINITION: factoryOnly() takes a class.');
  });
});
