// Classes from source text, so that no compiler tidies away what could mislead the count of parameters.
import { createContainer } from 'classwright';
import { injectable } from 'classwright/decorators';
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
