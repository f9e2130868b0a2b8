import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root, spawningProject } from './support.js';

const IMPORT = `import { inject, injectable, namedConstructor } from 'classwright/decorators';`;
const naming = (name: string) => `services:\n  currency: { value: EUR }\n  till: ./${name}.js#Till\n`;
const FIELDS = { accessor: 'accessor currency!', private: '#currency!', declared: 'declare currency' };

const app = spawningProject({
  'tsconfig.json': '{ "compilerOptions": { "target": "es2022" } }',
  'fields.yaml': naming('fields'),
  'fields.ts': `${IMPORT}
    const marked = (..._: unknown[]) => {};
    @injectable() class Clock { ticks = 0; }
    class Base { @inject('currency') inherited!: string; }
    @injectable()
    export class Till extends Base {
      @inject('currency') definite!: string;
      @inject('currency') optional?: string;
      @inject('currency') private readonly preset: string = 'USD';
      plain = 2;
      @marked doubled = (this.plain * 2) as number;
      constructor(readonly clock: Clock, @inject('currency') readonly given: string) { super(); }
      @namedConstructor({ deps: [] }) static spare() { return new this(new Clock(), 'GBP'); }
    }`,
  ...Object.fromEntries(
    Object.entries(FIELDS).flatMap(([name, field]) => [
      [`${name}.yaml`, naming(name)],
      [`${name}.ts`, `${IMPORT}\n@injectable() export class Till { @inject('currency') ${field}: string; }`],
    ]),
  ),
  'order.yaml': 'services:\n  till: { class: ./order.js#Till, deps: [{ value: EUR }, { value: 2 }] }',
  'order.ts': `const count = 'outer';
    class Base {
      early = this.currency + '!';
      constructor(readonly currency: string) {}
    }
    export class Till extends Base {
      #doubled = this.count * 2;
      'quoted name' = this.#doubled;
      ['comp' + 'uted'] = [1].map(() => this.count);
      unshadowed = count;
      inBody: unknown;
      constructor(currency: string, private count: number) {
        const lower = currency.toLowerCase();
        super(lower);
        this.inBody = this.#doubled;
      }
    }`,
  'view.yaml': naming('view'),
  'view.tsx': 'export class Till { render() { return <p>Total</p>; } }',
  'typo.yaml': naming('typo'),
  'typo.ts': 'export class Till { constructor(readonly a: number {} }',
  'throws.yaml': naming('throws'),
  'throws.js': `throw new Error('first\\nsecond \\x1b[2J');`,
});

test.each([
  ['till', 'EUR'],
  ['till.spare', 'GBP'],
])('jiti loads a decorated class, and %s gets its fields', async (key, given) => {
  const { value } = await app.json(['resolve', 'fields.yaml', key]);
  const injected = { inherited: 'EUR', definite: 'EUR', optional: 'EUR', preset: 'EUR' };
  expect(value).toEqual({ ...injected, plain: 2, doubled: 4, clock: { ticks: 0 }, given });
});

test.each(Object.keys(FIELDS))('what jiti cannot compile (%s) gets the cause and the cure', async (name) => {
  const { stdout, code } = await app.run(['check', `${name}.yaml`]);
  expect(code).toBe(1);
  expect(stdout).toMatch(new RegExp(`jiti can't compile .*${name}\\.ts`));
  expect(stdout).toContain("NODE_OPTIONS='--import tsx'");
  expect(stdout).toContain('only legacy decorators');
  expect(stdout).not.toContain('\\u00');
});

test("a field's initializer can read a parameter property", async () => {
  expect((await app.json(['resolve', 'order.yaml', 'till'])).value).toEqual({
    currency: 'eur',
    count: 2,
    early: 'eur!',
    'quoted name': 4,
    computed: [2],
    unshadowed: 'outer',
    inBody: 4,
  });
});

test.each([
  ['view', /jiti can't compile .*view\.tsx:1:[^]*It has JSX[^]*--import tsx/],
  ['typo', /jiti can't compile .*typo\.ts:1:\d+\s+Unexpected token/],
])('decorators are not blamed for %s', async (name, message) => {
  const { stdout } = await app.run(['check', `${name}.yaml`]);
  expect(stdout).toMatch(message);
  expect(stdout).not.toContain('decorators');
});

test.each(['accessor', 'private', 'view'])('the cure works (%s)', async (name) => {
  const tsx = pathToFileURL(join(root, 'node_modules/tsx/dist/loader.mjs'));
  const result = await app.run(['resolve', `${name}.yaml`, 'till'], { NODE_OPTIONS: `--import ${tsx}` });
  expect(result).toMatchObject({ stdout: expect.stringMatching(/^Till/), code: 0 });
});

test("a module's error keeps its lines, and its control characters stay text", async () => {
  expect((await app.run(['check', 'throws.yaml'])).stdout).toMatch(/failed: first\n +second \\u001b\[2J\n/);
});
