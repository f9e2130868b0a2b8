// What is remembered about a class must not outlast a change to it.
import { createContainer, value } from 'classwright';
import { inject, injectable } from 'classwright/decorators';
import { expect, test } from 'vitest';

const build = (Class: any) =>
  createContainer({ a: value('A'), b: value('B'), it: Class } as any).resolve('it');

function decorated() {
  class Parent {
    static deps = ['a'];
    constructor(readonly given: string) {}
  }
  class Child extends Parent {}
  injectable()(Child);
  expect(build(Child)).toEqual({ given: 'A' });
  return { Parent, Child };
}

test('a decorator that is applied after a container was created counts in the next', () => {
  const { Parent, Child } = decorated();
  inject('b')(Parent.prototype, 'field');
  expect(build(Child)).toEqual({ given: 'A', field: 'B' });
});

test('so do statics that are replaced, or changed in place', () => {
  const { Parent, Child } = decorated();
  Parent.deps[0] = 'b';
  expect(build(Child)).toEqual({ given: 'B' });
  Parent.deps = ['a'];
  expect(build(Child)).toEqual({ given: 'A' });
});
