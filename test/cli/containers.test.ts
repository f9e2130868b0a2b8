import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { spawningProject } from './support.js';

const app = spawningProject({
  'container.js': `import { createContainer } from 'classwright';
import registry from './registry.js';
export default createContainer(registry);`,
  // The CommonJS build is a second copy of the library.
  'child.cjs': `const { createContainer, factory, provide } = require('classwright');
const { z } = require('zod');
class Clock {}
class Pool { static schema = z.object({ size: z.number() }); constructor(clock, params) { this.size = params.size; } }
class Report { constructor(pool, title) {} }
const parent = createContainer([provide(Clock), { pool: provide(Pool, { deps: [Clock] }) }]);
module.exports = parent.extend({
  report: provide(Report, { deps: [Clock], lifetime: 'singleton' }),
  file: factory(() => ({ open: true }), { lifetime: 'singleton', dispose: () => console.log('closed') }),
});`,
  'loaded.js': `import { loadContainer } from 'classwright/config';
export default await loadContainer(process.env.SERVICES ?? 'services.yaml');`,
  'broken.yaml': 'services:\n  a: { ref: b }\n',
  'broken.cjs': `const { createContainer, ref } = require('classwright');
console.log('ran');
module.exports = createContainer({ a: ref('b'), c: ref('c') });`,
  'promised.js': "export default import('./container.js').then((module) => module.default);",
  'throwing.js': "throw new Error('no database');",
  'older.js': "export default new (class { [Symbol.for('classwright.graph')] = { nodes: [] }; })();",
});

describe.concurrent('a module that exports a container', () => {
  test.each([['check'], ['why', 'logger'], ['graph'], ['schema', 'shape']])(
    'gives %s what its registry gives',
    async (command, ...rest) => {
      const result = await app.run([command, 'container.js', ...rest]);
      expect(result).toEqual({ ...(await app.run([command, 'registry.js', ...rest])), code: 0 });
    },
  );

  test("may be another copy's, and a child", async () => {
    const [keys, why, checked, schema] = await Promise.all([
      app.json(['list', 'child.cjs']),
      app.json(['why', 'child.cjs', 'Clock']),
      app.json(['check', 'child.cjs']),
      app.json(['schema', 'child.cjs']),
    ]);
    expect(keys.map(({ key }) => key)).toEqual(['pool', 'report', 'file', 'Clock']);
    expect(why.neededBy).toMatchObject([{ id: 'pool' }, { id: 'report' }]);
    expect(checked).toMatchObject({ ok: true, warnings: [{ code: 'MISSING_ARGUMENT', path: ['report'] }] });
    const accepts = new Ajv({ strict: false }).compile(schema);
    expect(
      [1, 'many'].map((size) => accepts({ services: { a: { ref: 'pool', params: { size } } } })),
    ).toEqual([true, false]);
  });

  test('resolves, validates and is disposed', async () => {
    expect(await app.run(['resolve', 'child.cjs', 'file'])).toEqual({
      stdout: '{ open: true }\n',
      stderr: 'closed\n',
      code: 0,
    });
    const { problems } = await app.json(['resolve', 'child.cjs', 'pool', '--params', '{"size": "x"}']);
    expect(problems).toMatchObject([{ code: 'INVALID_PARAMS' }]);
  });

  test('keeps the places, and hides the variables, of the files that it loaded', async () => {
    expect((await app.run(['list', 'loaded.js'])).stdout).toMatch(/^logger .* services.yaml:2$/m);
    const { value } = await app.json(['resolve', 'loaded.js', 'db'], { DATABASE_URL: 'hunter2' });
    expect(value.options.url).toBe('${DATABASE_URL}');
  });

  test('has the problems that its creation throws, and runs once', async () => {
    const { stdout, stderr, code } = await app.run(['check', 'broken.cjs', '--json']);
    expect([stderr, code]).toEqual(['ran\n', 1]);
    expect(JSON.parse(stdout).problems).toMatchObject([
      { code: 'UNKNOWN_KEY', path: ['a', 'b'] },
      { code: 'CYCLE' },
    ]);
    expect(await app.run(['graph', 'loaded.js'], { SERVICES: 'broken.yaml' })).toEqual({
      stdout: '',
      stderr: expect.stringMatching(/^broken.yaml:2:13: error UNKNOWN_KEY/),
      code: 1,
    });
  });

  test.each([
    ['throwing.js', 'importing "throwing.js" failed: no database'],
    ['promised.js', 'must be a registry or a container. It is a promise'],
  ])('%s is a problem', async (file, message) => {
    expect(await app.run(['check', file])).toMatchObject({
      stdout: expect.stringContaining(message),
      code: 1,
    });
  });

  test.each([
    [['list', 'container.js', '--overlay', 'services.yaml'], "can't lie over or under another file"],
    [['check', 'services.yaml', 'container.js'], "can't lie over or under another file"],
    [['check', 'container.js', '--discover'], "--discover can't change it"],
    [['check', 'container.js', '--allow', '.'], "--allow can't change it"],
    [['emit', 'container.js', '--out', 'out.js'], 'there is nothing to emit'],
    [['check', 'older.js'], 'Run the command of that release'],
  ])('%j is refused', async (args, message) => {
    expect(await app.run(args)).toEqual({ stdout: '', stderr: expect.stringContaining(message), code: 2 });
  });
});
