// Classes from source text, so that no compiler tidies away what could mislead the count of parameters.
import { EventEmitter } from 'node:events';
import { Transform } from 'node:stream';
import { createContainer, value } from 'classwright';
import { injectable, namedConstructor } from 'classwright/decorators';
import { expect, test } from 'vitest';

/** The positions that creation reports as unknown. */
function unknownPositions(source: string) {
  const Class = new Function(`return ${source}`)();
  injectable()(Class);
  try {
    createContainer({ it: Class });
    return [];
  } catch (error: any) {
    return error.problems.map(({ message }: Error) => Number(/^argument (\d+)/.exec(message)![1]));
  }
}

// In each, the third parameter is one that `length` does not count.
test.each([
  'class { constructor(a, b = 1, c) {} }',
  'class { constructor(a, b = 1, c,) {} }',
  'class { constructor(a, b = 1, c, ...rest) {} }',
  'class { constructor({ x = 1, y }, [z] = [f(1, 2)], c) {} }',
  'class { constructor(a, b = (x, y) => x == y, c) {} }',
  'class { constructor(a /* , x = ( */, b = ",)", // )\n c) {} }',
  'class { constructor(a, b = /[/,)]\\/,/.test(1 / 2), c) { 1 / 2; } }',
  'class { text = `constructor() {`; constructor(a, b = `${[1, 2]}`, c) {} }',
  'class { copy = new this.constructor(); static constructor() {} constructor(a, b = 1, c) {} }',
  'class { a() { f("}"); return /[}\'"]/.source; /* } */ } b(x = `)`) { x / 2; // }\n } constructor(a, b = 1, c) {} }',
  'class { constructor /* ( */ (a, b = 1, c) { this.constructor.name; } }',
  'class { inner() { return class { constructor() {} }; } constructor(a, b = 1, c) {} }',
  'class extends ((Base) => class extends Base { constructor() {} })(Object) { constructor(a, b = 1, c) {} }',
])('%s', (source) => {
  expect(unknownPositions(source)).toEqual([1, 3]);
});

test('where there is no source to read, length counts', () => {
  expect(unknownPositions('(class { constructor(a, b) {} }).bind()')).toEqual([1, 2]);
  expect(unknownPositions('function (a, b) {}')).toEqual([1, 2]);
  expect(unknownPositions('function () {}')).toEqual([]);
});

test.each([
  ['function (db, log) {}', [1, 2]],
  ['Object.setPrototypeOf(function () { Base.apply(this, arguments); }, function Base(db) {})', [1]],
  ['Object.setPrototypeOf(function () { Base.call(this, 1); }, function Base(db) {})', []],
])('a parent written as %s is counted too', (parent, positions) => {
  expect(unknownPositions(`class extends (${parent}) {}`)).toEqual(positions);
});

test.each([EventEmitter, Transform, TypeError, Date])('a child of %o needs no deps', (Base: any) => {
  class Child extends Base {}
  injectable()(Child);
  expect(createContainer({ child: Child }).resolve('child')).toBeInstanceOf(Base);
});

test('a wrapped method with no metadata must list its deps', () => {
  const registry = (options?: object): any => {
    const create = (logger: unknown) => ({ logger });
    class Job {
      static create = (...args: [unknown]) => create(...args);
    }
    namedConstructor(options)(Job, 'create', Object.getOwnPropertyDescriptor(Job, 'create')!);
    return { logger: value('log'), job: Job };
  };
  expect(() => createContainer(registry())).toThrow(/Job\.create takes \(\.\.\.args\)[^]*List its deps/);
  const resolve = (options: object, params?: unknown) =>
    (createContainer(registry(options)) as any).resolve('job.create', params);
  expect(resolve({ deps: ['logger'] })).toEqual({ logger: 'log' });
  expect(resolve({ deps: [] }, 'given')).toEqual({ logger: 'given' });
});
