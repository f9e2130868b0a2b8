// An app may hold two releases at once: a plugin's copy beside its own, or a command that is newer than it.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { thrown } from '../support/errors.js';
import { buildOf, featuresOf, releases } from './support/releases.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'classwright-'));
afterAll(() => rmSync(folder, { recursive: true }));
symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');

/** A package of one build, with a module that exports a container of it. */
function install(version: string) {
  const home = join(folder, version);
  mkdirSync(home);
  cpSync(version === 'main' ? join(root, 'dist') : buildOf(version), join(home, 'dist'), { recursive: true });
  cpSync(join(root, 'package.json'), join(home, 'package.json'));
  writeFileSync(
    join(home, 'app.js'),
    `import { createContainer, value } from 'classwright';
    export default createContainer({ port: value(80) });`,
  );
  const require = createRequire(join(home, 'package.json'));
  return {
    home,
    entry: (name: string) => require(`./dist/${name}.cjs`),
    run: (args: string[], cwd = home) =>
      spawnSync(process.execPath, [join(home, 'dist/cli.js'), ...args], { cwd, encoding: 'utf8' }),
  };
}

const main = install('main');
const installed = Object.fromEntries(releases.map(({ commit }) => [commit, install(commit)]));
const refusal = { status: 2, stdout: '', stderr: expect.stringContaining('Run the command of that release') };

describe.each(Object.keys(installed))('%s', (commit) => {
  const release = installed[commit]!;

  test.each(['check', 'list', 'graph'])('has its container refused by the command %s', (command) => {
    expect(main.run([command, 'app.js']).status).toBe(0);
    expect(main.run([command, 'app.js'], release.home)).toMatchObject(refusal);
  });

  test('has its container refused by toJsonSchema', () => {
    const { toJsonSchema } = main.entry('config');
    const schemaFrom = ({ createContainer, value }) => toJsonSchema(createContainer({ a: value(1) }), 'a');
    expect(schemaFrom(main.entry('index'))).toHaveProperty('$schema');
    expect(thrown(() => schemaFrom(release.entry('index')))).toMatchObject({
      code: 'INVALID_DEFINITION',
      message: expect.stringContaining('Import toJsonSchema from that release'),
    });
  });

  describe.each([
    { name: 'as the app', app: release, other: main },
    { name: 'as a plugin', app: main, other: release },
  ])('$name', (copies) => {
    const [app, other] = [copies.app.entry('index'), copies.other.entry('index')];

    test('shares definitions, plugins and errors', () => {
      const plugin = other.definePlugin({
        name: 'more',
        provides: { unit: other.value('cm') },
        cases: { length: { two: other.factory((unit) => `2 ${unit()}`, { deps: [other.lazy('unit')] }) } },
        wrap: { length: (text) => `about ${text}` },
      });
      const length = app.select({ cases: { none: app.value('0') } });
      expect(app.createContainer({ length }, { plugins: [plugin] }).resolve('length', 'two')).toBe(
        'about 2 cm',
      );
      expect(thrown(() => other.createContainer({}).resolve('absent'))).toBeInstanceOf(app.ContainerError);
    });

    if (!featuresOf(commit).includes('current')) return;

    test('shares the current scope', () => {
      const { current, runInScope } = copies.other.entry('ambient');
      const container = app.createContainer({
        user: app.input(),
        reader: app.factory((read) => read, { deps: [current('user')], lifetime: 'singleton' }),
      });
      expect(runInScope(container.createScope({ user: 'Ada' }), container.resolve('reader'))).toBe('Ada');
    });
  });
});

describe('the command of fc19130', () => {
  const release = installed.fc19130!;

  test.each(['check', 'list', 'graph'])("refuses this checkout's container in %s", (command) => {
    expect(release.run([command, 'app.js']).status).toBe(0);
    expect(release.run([command, 'app.js'], main.home)).toMatchObject(refusal);
  });

  test('emits a module that runs on this checkout', () => {
    writeFileSync(
      join(main.home, 'pool.js'),
      'export class Pool { constructor({ size }) { this.size = size } }',
    );
    writeFileSync(
      join(main.home, 'a.yaml'),
      'services: { pool: { class: ./pool.js#Pool, params: { size: 3 } } }',
    );
    expect(release.run(['emit', 'a.yaml', '--out', 'out.js'], main.home).status).toBe(0);
    const input = `import make from './out.js'; console.log(make({}).resolve('pool'))`;
    const ran = spawnSync(process.execPath, ['--input-type=module'], {
      input,
      cwd: main.home,
      encoding: 'utf8',
    });
    expect(ran).toMatchObject({ stdout: 'Pool { size: 3 }\n', stderr: '' });
  });
});
