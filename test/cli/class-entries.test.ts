import { describe, expect, test } from 'vitest';
import { project } from './support.js';

const app = project({
  'app.js': `export class Pool { constructor(params) {} open() {} }
export class Pair { constructor(first, params) {} }`,
  'warned.yaml': `services:
  one: { value: 1 }
  sourced: { class: ./app.js#Pair, deps: [one], paramsFrom: one, lifetime: singleton }
  target: { class: ./app.js#Pool, lifetime: singleton }
  binder: { ref: target, paramsFrom: one }
  meant: { class: ./app.js#Pool, deps: [] }
  forgotten: ./app.js#Pool
  later: ./app.js#Pool
  caller: { class: ./app.js#Pool, deps: [{ lazy: later }] }
  server: { class: ./app.js#Pool, deps: [one], lifetime: singleton, start: opne }
`,
  'strict.yaml': 'strict: true\n',
  'decorated.js': `import { provide } from 'classwright';
import { injectable } from 'classwright/decorators';
class Store {}
class Disk extends Store {}
class Clock {}
class Cache {}
class Users {}
injectable()(Store);
injectable()(Clock);
injectable({ lifetime: 'singleton' })(Cache);
export default [Disk, provide(Users, { deps: [Store, Clock, Disk] }), { first: Cache, second: Cache }];`,
});

test('an entry without a key goes by its class', async () => {
  expect((await app.run(['list', 'decorated.js'])).stdout).toMatch(/^Users +class .* decorated.js$/m);
  const { neededBy } = await app.json(['why', 'decorated.js', 'Disk']);
  expect(neededBy).toMatchObject([{ id: 'Users' }]);
});

describe('check', () => {
  const found = (findings: any[]) => findings.map(({ code, path }) => `${code} ${path[0]}`);

  test('warns of unstated deps, and knows that paramsFrom gives params', async () => {
    expect(found((await app.json(['check', 'warned.yaml'])).warnings)).toEqual([
      'MISSING_ARGUMENT forgotten',
      'MISSING_ARGUMENT later',
      'MISSING_METHOD server',
    ]);
  });

  test('warns of a doubled singleton, and of an unregistered class that has a registered subclass', async () => {
    const { ok, warnings } = await app.json(['check', 'decorated.js']);
    expect([ok, ...found(warnings)]).toEqual([true, 'DOUBLED_SINGLETON second', 'UNREGISTERED_CLASS Users']);
    expect(warnings[1].message).toContain('"Disk" is a subclass of it: add "as: Store" there.');
  });

  test('does not also warn of what strict refuses', async () => {
    const { problems, warnings } = await app.json(['check', 'warned.yaml', 'decorated.js', 'strict.yaml']);
    expect(found(problems)).toEqual(
      expect.arrayContaining([
        'INVALID_DEFINITION forgotten',
        'INVALID_DEFINITION second',
        'UNKNOWN_KEY Users',
      ]),
    );
    expect(found(warnings)).toEqual(['MISSING_METHOD server']);
  });
});
