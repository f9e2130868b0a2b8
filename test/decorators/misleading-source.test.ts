// Classes from source text, so that no compiler tidies away what could mislead the reader.
import { createContainer } from 'classwright';
import { injectable } from 'classwright/decorators';
import { expect, test } from 'vitest';
import { CONSTRUCTOR_NAMES, MISLEADING_MEMBERS } from '../support/misleading-members.js';

class Db {}
class Log {}

const REST = "(db, log = 'silent') { this.given = [db, log]; }";

/** Decorates as `emitDecoratorMetadata` does. */
function argumentsGivenTo(source: string) {
  const Class = new Function(`return ${source}`)();
  Reflect.defineMetadata('design:paramtypes', [Db, Log], Class);
  injectable()(Class);
  return (createContainer({ db: Db, log: Log, it: Class }) as any).resolve('it').given;
}

test.each([
  ...MISLEADING_MEMBERS.map((member) => `class { ${member} constructor${REST} }`),
  ...CONSTRUCTOR_NAMES.map((name) => `class { ${name}${REST} }`),
  `class extends class { constructor() {} } { constructor(db, log = 'silent') { super(); this.given = [db, log]; } }`,
  'class{constructor(t,s=`${`,)`}`){this.given=[t,s]}}',
])('a parameter with a default is injected in %s', (source) => {
  expect(argumentsGivenTo(source)).toEqual([expect.any(Db), expect.any(Log)]);
});

test.each(['this.arguments = 1', 'this.f = function () { return arguments; }'])(
  "a constructor with %s doesn't ask for its parent's deps",
  (statement) => {
    const Class = new Function(
      `return class extends (class { constructor(db) { this.db = db; } }) { constructor() { super('own'); ${statement}; } }`,
    )();
    injectable()(Class);
    expect((createContainer({ it: Class }) as any).resolve('it').db).toBe('own');
  },
);
