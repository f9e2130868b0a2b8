// Closing a container whose scopes still have work under way. The benchmarks have its cost.
import { createContainer, factory, input } from 'classwright';
import { expect, test } from 'vitest';
import { gate, settles, tick } from '../support/timing.js';

function setUp() {
  const closed = [];
  const container = createContainer({
    job: input(),
    result: factory((job) => job, { deps: ['job'], lifetime: 'scoped', dispose: (id) => closed.push(id) }),
  });
  /** Opens a scope that is busy until `end` is called. */
  const open = (id, outer = container) => {
    const job = gate();
    const scope = outer.createScope({ job: job.promise });
    void scope.resolveAsync('result');
    return { scope, end: () => job.open(id) };
  };
  return { container, open, closed };
}

test('each of 2,000 busy scopes closes as its work ends', async () => {
  const { container, open, closed } = setUp();
  const ids = Array.from({ length: 2000 }, (_, id) => (id * 7) % 2000);
  const jobs = ids.map((_, id) => open(id));
  const closing = container.dispose();
  for (const id of ids) await (jobs[id].end(), tick());
  await closing;
  expect(closed).toEqual(ids);
});

test('an outer scope closes straight after its last busy scope, while another is still busy', async () => {
  const { container, open, closed } = setUp();
  const other = open('other');
  const outer = open('outer');
  const middle = open('middle', outer.scope);
  const [first, second] = [open('first', middle.scope), open('second', middle.scope)];
  const closing = container.dispose();
  for (const { end } of [outer, first, middle, second]) await (end(), tick());
  expect(closed).toEqual(['first', 'second', 'middle', 'outer']);
  expect(await settles(closing)).toBe(false);
  other.end();
  await closing;
});
