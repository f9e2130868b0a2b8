import { expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'needy.yaml': "services:\n  a: { value: '${FIRST}' }\n  b: { value: '${SECOND}' }\n",
  'first.env': '\ufeffFIRST="one two"\r\n# a comment\r\n',
  'second.env': Buffer.from('\ufeffSECOND=2\r\n', 'utf16le'),
  'word.env': 'POOL_SIZE=many\n',
  'number.env': 'POOL_SIZE=5\n',
});

test('--help lists the seven commands, and each has its own', async () => {
  const { stdout, code } = await app.run(['--help']);
  expect(code).toBe(0);
  for (const name of ['check', 'list', 'why', 'graph', 'resolve', 'schema', 'types']) {
    expect(stdout).toMatch(new RegExp(`^  ${name} `, 'm'));
  }
  expect((await app.run(['resolve', '--help'])).stdout).toContain('--params <json>');
});

test.each([
  [[], 'Usage: classwright'],
  [['chek', 'services.yaml'], 'Did you mean check?'],
  [['why', 'services.yaml'], "missing required argument 'key'"],
  [['list', 'services.yaml', 'extra'], 'too many arguments'],
  [['check', 'services.yaml', '--jsno'], 'Did you mean --json?'],
  [['check', 'absent.yaml'], 'there is no file "absent.yaml"'],
  [['check', 'node_modules'], 'is a folder'],
  [['graph', 'services.yaml', '--format', 'png'], 'mermaid, dot, svg, json'],
  [['graph', 'services.yaml', '--out', 'g.png'], 'can\'t write ".png" files'],
  [['resolve', 'services.yaml', 'shape', '--params', '{sides:3}'], 'It must be JSON'],
  [['schema', '--out', 'absent/schema.json'], 'could not be written'],
])('%j is a wrong call', async (args, message) => {
  expect(await app.run(args)).toEqual({ stdout: '', stderr: expect.stringContaining(message), code: 2 });
});

test('--env-file loads variables, from files as Windows saves them too', async () => {
  expect((await app.run(['check', 'needy.yaml'])).code).toBe(1);
  const args = ['check', 'needy.yaml', '--env-file', 'first.env', '--env-file', 'second.env'];
  expect((await app.run(args)).code).toBe(0);
});

test('the environment wins over an env file, and a later file over an earlier one', async () => {
  const args = ['check', 'services.yaml', '--env-file', 'word.env'];
  expect((await app.run(args)).code).toBe(1);
  expect((await app.run(args, { POOL_SIZE: '5' })).code).toBe(0);
  expect((await app.run([...args, '--env-file', 'number.env'])).code).toBe(0);
});

test('--allow narrows what files may import', async () => {
  const { problems } = await app.json(['check', 'services.yaml', '--allow', 'zod']);
  expect(problems[0].code).toBe('FORBIDDEN_MODULE');
  expect((await app.run(['check', 'services.yaml', '--allow', '.'])).code).toBe(0);
});
