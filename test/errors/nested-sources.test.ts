// An issue in a `nested` item names the source that gave the item.
import { createContainer, field, flyweight, nested, provide, ref, select, value } from 'classwright';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { thrown } from '../support/errors.js';

const step = provide(Spy, { schema: z.object({ n: z.number('Not a number') }) });
const bad = { n: 'one' };

/** Resolves `flow`, whose `steps` come from the config, cold and then hot. */
function issuesOf(steps, options = {}, params?) {
  const container = createContainer({
    config: value({ flow: { steps } }),
    name: value('daily'),
    step,
    pick: select({ cases: { a: step } }),
    group: provide(Spy, { deps: [nested('items', 'step')] }),
    flow: provide(Spy, { deps: [nested('steps', 'step')], paramsFrom: field('config', 'flow'), ...options }),
  });
  const [cold, hot] = [1, 2].map(() => thrown(() => container.resolve('flow', params)).issues);
  expect(hot).toEqual(cold);
  return cold.map(({ path, message }) => `${path}: ${message}`);
}

test.each([
  ['alone', bad, {}, 'steps.n'],
  ['in a list', [{ n: 1 }, bad], {}, 'steps[1].n'],
  ['in a record', { x: bad }, { deps: [nested('steps', 'step', { keyed: true })] }, 'steps.x.n'],
  ['in another item', [{ items: [bad] }], { deps: [nested('steps', 'group')] }, 'steps[0].items[0].n'],
  ['of a singleton', [bad], { lifetime: 'singleton' }, 'steps[0].n'],
  ['of a flyweight', [bad], { lifetime: flyweight() }, 'steps[0].n'],
  ['that is a case', [{ ...bad, type: 'a' }], { deps: [nested('steps', 'pick')] }, 'steps[0].n'],
])('an item %s', (_, steps, options, path) => {
  expect(issuesOf(steps, options)).toEqual([`${path}: Not a number (params from "config.flow")`]);
});

test('an item that names no case', () => {
  expect(issuesOf([{ type: 'b' }], { deps: [nested('steps', 'pick')] })).toEqual([
    expect.stringMatching(/^steps\[0\]\.type: .*no case "b".* \(params from "config.flow"\)$/),
  ]);
});

test("of a record's sources, only the one for that field is named", () => {
  const paramsFrom = { name: 'name', steps: field('config', 'flow', 'steps') };
  expect(issuesOf([bad], { paramsFrom })).toEqual([
    'steps[0].n: Not a number (params from "config.flow.steps")',
  ]);
});

test("the caller's own item is not laid to the source, but the source's is beside other params", () => {
  expect(issuesOf([], {}, { steps: [bad] })).toEqual(['steps[0].n: Not a number']);
  expect(issuesOf([bad], {}, { n: 1 })).toEqual(['steps[0].n: Not a number (params from "config.flow")']);
});

test("a ref's source is named, and so is an item's own", () => {
  const container = createContainer({
    outer: value({ steps: [{}] }),
    inner: value(bad),
    step,
    filled: ref('step', { paramsFrom: 'inner' }),
    flow: provide(Spy, { deps: [nested('steps', 'filled')] }),
    daily: ref('flow', { paramsFrom: 'outer' }),
  });
  expect(thrown(() => container.resolve('daily')).message).toContain('(params from "outer" and "inner")');
  expect(thrown(() => container.resolve('daily', { steps: [{}] })).message).toContain(
    '(params from "inner")',
  );
});
