// Short real programs, on the runtimes that can't run vitest, against the built package.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { blocksOf, promisedLines, root } from '../docs/pages.js';
import { bun, deno } from './bun-and-deno.js';
import { project } from './project.js';
import { workerd } from './workerd.js';

const readme = blocksOf('README.md').find(({ language }) => language === 'ts')!;
const USERS = ['ann', 'bob', 'cyd', 'dee', 'eli'];

beforeAll(() => {
  writeFileSync(join(project, 'readme.ts'), readme.text);
  execFileSync(process.execPath, [join(root, 'examples/edge/bundle.js')], { stdio: 'pipe' });
  cpSync(join(root, 'examples/edge/dist/worker.js'), join(project, 'edge.js'));
});

async function json(url: string) {
  const response = await fetch(url, { signal: AbortSignal.timeout(30_000) });
  const body = await response.text();
  expect(response.status, body).toBe(200);
  return JSON.parse(body);
}

describe.each(Object.entries({ bun, deno, workerd }))('%s', (name, runtime) => {
  test("the README's first example prints what its comments say", async () => {
    const promised = promisedLines(readme);
    const printed = (await runtime.run('readme.ts')).split('\n');
    expect(promised).not.toEqual([]);
    expect(
      printed.filter((line) => promised.includes(line)),
      `It printed:\n${printed.join('\n')}`,
    ).toEqual(promised);
  });

  test.each([
    ['scoped.ts', []],
    ['ambient.ts', ['nodejs_als']],
  ])(
    'overlapping requests share a cold singleton, and keep their users: %s',
    async (program, workerFlags) => {
      const url = await runtime.serve(program, { workerFlags });
      const answers = await Promise.all(USERS.map((user) => json(`${url}/?user=${user}`)));
      expect(answers).toEqual(USERS.map((user) => ({ user, pool: 1 })));

      const seen = () => json(`${url}/seen`);
      await expect.poll(async () => (await seen()).sessionsClosed.sort(), { timeout: 10_000 }).toEqual(USERS);
      expect((await seen()).poolsOpened).toBe(1);
    },
  );

  test('a streamed body keeps its scope open to its end', async () => {
    const url = await runtime.serve('stream.ts');
    expect(await (await fetch(url)).text()).toBe('open\nopen\nopen\n');
    await expect.poll(() => json(`${url}/closed`), { timeout: 10_000 }).toBe(1);
  });

  test('hot keys resolve, whether or not code may be generated', async () => {
    expect(await json(await runtime.serve('hot.ts'))).toEqual({
      atStart: { serial: 500, mayGenerateCode: true },
      inRequest: { serials: [1000, 1500], mayGenerateCode: name !== 'workerd' },
    });
  });

  test('the emitted file of examples/edge reads its variables, and serves', async () => {
    const env = { HOME_COUNTRY: 'NL', TARIFF: 'weight', CENTS_PER_KG: '200' };
    const url = await runtime.serve('edge.js', { env });
    expect(await Promise.all(['NL', 'DE'].map((to) => json(`${url}/quote?to=${to}&kg=2.5`)))).toEqual([
      { from: 'NL', to: 'NL', kg: 2.5, cents: 600 },
      { from: 'NL', to: 'DE', kg: 2.5, cents: 1200 },
    ]);
  });
});

describe.each(Object.entries({ bun, deno }))('%s', (_name, runtime) => {
  test.each([
    ['./pool.ts', []],
    ['./pool.js', ['--sloppy-imports']],
    ['./pool.js', []],
  ])('loadContainer has one copy of a module imported as %s, with the flags %j', async (name, flags) => {
    const folder = mkdtempSync(join(project, 'modules-'));
    cpSync(join(project, 'modules'), folder, { recursive: true });
    const repo = join(folder, 'repo.ts');
    writeFileSync(repo, readFileSync(repo, 'utf8').replace('./pool.ts', name));

    const printed = await runtime.run(join(folder, 'main.ts'), {
      denoFlags: ['--allow-read', '--allow-env', ...flags],
    });
    expect(printed.trimEnd().split('\n')).toEqual([
      'pool.ts ran',
      "repo.ts has the file's Pool: true",
      "the app has the file's Pool: true",
    ]);
  });
});
