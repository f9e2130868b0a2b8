import { createContainer, value } from 'classwright';
import { injectable } from 'classwright/decorators';
import { expect, test } from 'vitest';

const resolve = (it: any) => createContainer({ a: value('a'), b: value('b'), it }).resolve('it');

function wrapped(Class: any, _: ClassDecoratorContext): any {
  function wrapper(...args: unknown[]) {
    return new Class(...args);
  }
  return Object.assign(wrapper, { prototype: Class.prototype });
}

@wrapped
@injectable({ deps: ['b'] })
class Parent {
  constructor(readonly inherited: string) {}
}

test('a rest parameter gets the deps of a wrapped parent', () => {
  @injectable({ deps: ['a'] })
  class Child extends Parent {
    constructor(
      readonly own: string,
      ...rest: [string]
    ) {
      super(...rest);
    }
  }
  expect(resolve(Child)).toEqual({ own: 'a', inherited: 'b' });
});

test('a wrapped class that lacks its deps is refused', () => {
  @wrapped
  @injectable()
  class Lacking {
    constructor(readonly text: string) {}
  }
  expect(() => resolve(Lacking)).toThrow('Lacking has no type metadata');
});
