import { createContainer, factory, flyweight, provide, ref, select, value } from 'classwright';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Spy, throwing } from '../support/classes.js';
import { thrown } from '../support/errors.js';

afterEach(() => vi.restoreAllMocks());

function observed(registry) {
  const events = [];
  return { container: createContainer(registry, { onBuild: (event) => events.push(event) }), events };
}

describe('onBuild', () => {
  test('is told of each construction, and not of hits, values, aliases or failures', () => {
    const { container, events } = observed({
      one: provide(Spy, { lifetime: 'singleton' }),
      shared: provide(Spy, { lifetime: flyweight() }),
      any: select({ default: 'a', cases: { a: Spy } }),
      clock: provide(Date, { constructors: { now: {} } }),
      top: provide(Spy, { deps: [ref('one'), 'shared', value(1), 'any', 'clock.now'] }),
      bad: factory(throwing()),
    });
    container.resolve('top');
    container.resolve('top');
    thrown(() => container.resolve('bad'));
    expect(events.map(({ key }) => key)).toEqual([
      'one',
      'shared',
      'any',
      'clock.now',
      'top',
      'any',
      'clock.now',
      'top',
    ]);
  });

  test("times an entry's own work, with its async steps and init but not its deps", async () => {
    let now = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => now);
    const taking = (ms) => async () => {
      await null;
      return { at: (now += ms) };
    };
    const { container, events } = observed({
      db: factory(taking(100)),
      orders: factory(taking(5), { deps: ['db'], init: taking(2) }),
    });
    await container.resolveAsync('orders');
    expect(events).toEqual([
      { key: 'db', durationMs: 100 },
      { key: 'orders', durationMs: 7 },
    ]);
  });

  test('when absent has no clock read', () => {
    const container = createContainer({ a: provide(Spy, { init() {} }) });
    const clock = vi.spyOn(performance, 'now');
    container.resolve('a');
    expect(clock).not.toHaveBeenCalled();
  });
});
