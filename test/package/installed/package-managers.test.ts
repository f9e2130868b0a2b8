// Projects that install the package in other ways than the rest of these tests do.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, inject, test } from 'vitest';
import { heavyTool, install, output, root, run, write } from './support.js';

const { tarball, bare } = inject('packed');
const versionOf = (name: string) =>
  JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8')).version;

describe("Yarn Plug'n'Play", () => {
  const folder = join(bare, '../yarn');
  const yarn = (...args: string[]) =>
    output(folder, 'node', heavyTool('@yarnpkg/cli-dist/bin/yarn.js'), ...args);

  beforeAll(() => {
    const dependencies = { classwright: `file:${tarball}`, zod: versionOf('zod'), jiti: versionOf('jiti') };
    write(folder, {
      '.yarnrc.yml': JSON.stringify({
        nodeLinker: 'pnp',
        npmRegistryServer: output(root, 'npm', 'config', 'get', 'registry').trim(),
        npmMinimalAgeGate: 0,
        globalFolder: './.yarn/global',
        enableTelemetry: false,
        enableImmutableInstalls: false,
      }),
      'yarn.lock': '',
      'package.json': JSON.stringify({
        type: 'module',
        dependencies: { ...dependencies, zipped: 'file:./packages/zipped', old: 'file:./packages/old' },
      }),
      'packages/zipped/package.json': JSON.stringify({
        name: 'named-otherwise',
        type: 'module',
        exports: { '.': { import: './index.js', require: './absent.cjs' }, './s.yaml': './s.yaml' },
        peerDependencies: { classwright: '*' },
        classwright: { plugin: './plugin.js' },
      }),
      'packages/zipped/index.js': 'export class Client {}',
      'packages/zipped/s.yaml': 'services: { shared: ./index.js#Client }',
      'packages/zipped/plugin.js': `import { definePlugin, value } from 'classwright';
        export default definePlugin({ name: 'zipped', provides: { offered: value('offered') } });`,
      'packages/old/package.json': '{ "name": "old", "main": "lib" }',
      'packages/old/lib/index.js': `exports.name = 'old';`,
      'typed.ts': `import { Client } from 'zipped'; export default class { constructor(readonly client = new Client()) {} }`,
      'services.yaml': `imports: [zipped/s.yaml]\nservices:
        { client: zipped#Client, old: { export: old#name }, typed: ./typed.ts }`,
      'undeclared.yaml': 'services: { a: { export: yaml#parse } }',
      'main.js': `import { discoverPlugins, loadContainer } from 'classwright/config';
        import { Client } from 'zipped';
        const app = await loadContainer('services.yaml', { plugins: await discoverPlugins() });
        const clients = [app.resolve('client'), app.resolve('shared'), app.resolve('typed').client];
        console.log(...clients.map((each) => each instanceof Client), app.resolve('old'), app.resolve('offered'));
        await loadContainer('undeclared.yaml').catch((error) => console.log(error.problems[0].code));`,
    });
    yarn('install');
  });

  test("finds packages' modules, files and plugins, and keeps the import rule", () => {
    expect(existsSync(join(folder, 'node_modules'))).toBe(false);
    expect(yarn('node', 'main.js')).toBe('true true true old offered\nFORBIDDEN_MODULE\n');
  });

  test('runs the command', () => {
    expect(yarn('classwright', 'resolve', 'services.yaml', 'old')).toContain('old');
  });
});

describe('npm, in a project on zod 3.25', () => {
  const folder = join(bare, '../zod-3');
  const node = (code: string) => output(folder, 'node', '--input-type=module', '-e', code);

  beforeAll(() => {
    write(install(folder, tarball, ['zod@3.25.76']), {
      'servers.js': `import { z } from 'zod';
        import { z as z4 } from 'zod/v4';
        class Server { constructor({ port }) { this.port = port; } }
        export class Old extends Server { static schema = z.object({ port: z.number() }); }
        export class New extends Server { static schema = z4.object({ port: z4.number() }); }`,
      'servers.yaml': `services:
        old: { class: ./servers.js#Old, params: { port: '\${PORT}' } }
        new: { class: ./servers.js#New, params: { port: '\${PORT}' } }`,
      'typo.yaml': 'services: { a: { class: ./servers.js#Old, lifetme: scoped } }',
    });
  });

  test('the core validates with its schemas', () => {
    const printed = node(`import { createContainer } from 'classwright';
      import { New, Old } from './servers.js';
      const app = createContainer({ old: Old, new: New });
      for (const key of app.keys()) {
        const error = await app.resolveAsync(key, { port: 'x' }).catch((thrown) => thrown);
        console.log(app.resolve(key, { port: 80 }).port, error.code);
      }`);
    expect(printed).toBe('80 INVALID_PARAMS\n80 INVALID_PARAMS\n');
  });

  test('files load, and give a JSON Schema', () => {
    const printed = node(`import { loadContainer, toJsonSchema } from 'classwright/config';
      const app = await loadContainer('servers.yaml', { env: { PORT: '80' } });
      console.log(app.resolve('old').port + app.resolve('new').port, toJsonSchema(app, 'new').properties.port.type);`);
    expect(printed).toBe('160 number\n');
  });

  test("the command finds a mistake, and writes the format's schema", () => {
    const command = (...args: string[]) => run(folder, 'npx', '--no', 'classwright', ...args).stdout;
    expect(command('check', 'typo.yaml')).toContain('Did you mean "lifetime"?');
    expect(JSON.parse(command('schema')).properties).toHaveProperty('services');
  });
});
