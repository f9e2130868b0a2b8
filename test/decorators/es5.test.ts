// What real compilers wrote for ES5, where a rest parameter and a default are read from `arguments`.
// The first line of each file in es5/ says how it was made.
import { readFileSync } from 'node:fs';
import { createContainer, value } from 'classwright';
import { injectable, namedConstructor } from 'classwright/decorators';
import { describe, expect, test } from 'vitest';

class Api {}
class Db {}
class Log {}

// A class compiled to ES5 can't extend one written with `class`.
function Service(this: any, db: unknown, log: unknown) {
  Object.assign(this, { db, log });
}
Service.create = (db: unknown, log: unknown) => ({ db, log });
injectable({ deps: [Db, Log], constructors: { create: { deps: [Db, Log] } } })(Service as any);

function classesIn(file: string): any {
  let classes: unknown;
  const scope = { Api, Db, Log, Service, injectable, namedConstructor, give: (all) => (classes = all) };
  const code = readFileSync(new URL(`es5/${file}.js.txt`, import.meta.url), 'utf8');
  new Function(...Object.keys(scope), code)(...Object.values(scope));
  return classes;
}

const resolve = (it: unknown, key = 'it') =>
  (createContainer({ api: Api, db: Db, log: Log, own: value('own'), it } as any) as any).resolve(key);

const [api, db, log] = [Api, Db, Log].map((Class) => expect.any(Class));

describe.each(['swc', 'swc-loose', 'swc-minified', 'tsc'])('compiled by %s', (file) => {
  const classes = classesIn(file);

  test.each([
    ['Rest', { api, db, log }],
    ['OnlyRest', { db, log }],
    ['Shifted', { db: 'own', log }],
    ['Arguments', { db, log }],
    ['Complete', { db, log }],
    ['NotSpread', { db: [], log: 'own' }],
    ['InnerRest', { db, log }],
    ['Defaulted', { db, log }],
  ])('%s gets what its source asks for', (name, expected) => {
    expect(resolve(classes[name])).toMatchObject(expected);
  });

  test("a named constructor fills its parent's", () => {
    expect(resolve(classes.Named, 'it.create')).toEqual({ api, db, log });
  });

  test.each(['Sliced', 'NotLast'])('%s is refused until its deps list all', (name) => {
    expect(() => resolve(classes[name])).toThrow(/argument 2 .* can't be followed/);
    class Listed extends classes[name] {}
    injectable({ deps: name === 'Sliced' ? [Api, 'own', Db, Log] : [Api, Db, Log] })(Listed);
    expect(resolve(Listed)).toMatchObject({ db, log });
  });
});

test('a rest parameter is followed through helpers that a minifier has inlined', () => {
  expect(resolve(classesIn('swc-inlined').Rest)).toMatchObject({ api, db, log });
});

test('a default in the body leaves the params to the last named parameter, unless that is a dep', () => {
  const schema = { '~standard': { validate: () => ({ value: 'params' }) } };
  const withTypes = (types: unknown[]) => {
    const Class = new Function(
      'first',
      'this.given = [first, arguments.length > 1 ? arguments[1] : "default"]',
    );
    Reflect.defineMetadata('design:paramtypes', types, Class);
    injectable({ schema } as any)(Class as any);
    return resolve(Class).given;
  };
  expect(withTypes([Object, Log])).toEqual(['params', 'default']);
  expect(withTypes([Db, Object])).toEqual([db, 'params']);
});
