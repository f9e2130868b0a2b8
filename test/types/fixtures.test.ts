import { describe, expect, it } from 'vitest';
import { compile, expectedErrors, fixtureNames, readFixture } from './compiler.js';
import { classesSource, registrySource } from './large-registry.mjs';

const mistakes = `
import { createContainer, provide, value } from 'classwright';
import { database, Logger, Orders } from './support.js';
createContainer({ logger: Logger, db: value(database) }).resolve('loger');
createContainer({
  logger: Logger,
  orders: provide(Orders, { deps: ['logger', 'db'] }),
});`;

const madeElsewhere = `
import { createContainer, provide } from 'classwright';
import { app, infrastructure } from './registries.js';
import { Orders } from './support.js';
const one = { late: provide(Orders, { deps: ['loger', 'db'] }) };
const two = { ...one, later: provide(Orders, { deps: ['loger', 'db'] }) };
createContainer([infrastructure, one]);
createContainer([two, infrastructure, app]);
createContainer({ ...infrastructure, ...one });
const fakes = { orders: one.late };
createContainer([infrastructure, app]).override(fakes);`;

const errorsIn = compile({
  ...Object.fromEntries(fixtureNames.map((name) => [name, readFixture(name)])),
  'elsewhere.ts': madeElsewhere,
  'large.ts': classesSource(1000) + registrySource(1000, { wrong: 500 }),
});

// A program of its own, since a union is printed in the order that the compiler first met its members.
const errorsApart = compile({ 'mistakes.ts': mistakes });

describe('the compiler', () => {
  it.each(fixtureNames)('reports in %s the errors marked there, and no others', (name) => {
    expect(errorsIn(name)).toEqual(
      expectedErrors(readFixture(name)).map(({ line, message }) => ({
        line,
        message: expect.stringContaining(message),
      })),
    );
  });

  it('points at the line at fault, and says what is wrong', () => {
    expect(errorsApart('mistakes.ts')).toMatchInlineSnapshot(`
      [
        {
          "line": 4,
          "message": "Argument of type '"loger"' is not assignable to parameter of type 'Function | "logger" | "db"'.",
        },
        {
          "line": 7,
          "message": "Type 'Definition<Orders, undefined, { target: typeof Orders; deps: readonly ["logger", "db"]; params: "caller"; tags: never; named: unknown; }>' is not assignable to type '"'orders' needs 'db', which is not registered (argument 2)"'.",
        },
      ]
    `);
  });

  it('starts with the sentence, for a registry in a list', () => {
    const [one, two] = errorsIn('elsewhere.ts').map(({ message }) => message);
    expect(one).toMatch(/^Property '"'late' needs 'loger', which is not registered \(argument 1\)"'.*$/);
    expect(two).toMatch(/^Property '"'later?' needs 'loger', which is not registered .*$/);
  });

  it('starts its second line with the sentence, for a registry that is the whole argument', () => {
    const [, , spread, fakes] = errorsIn('elsewhere.ts').map(({ message }) => message.split('\n').slice(1));
    expect(spread).toEqual([expect.stringMatching(/^ +Property '"'late' needs 'loger'/)]);
    expect(fakes).toEqual([expect.stringMatching(/^ +Property '"'orders' needs 'loger'/)]);
  });

  it('finds the one wrong dep among 1,000 entries', () => {
    expect(errorsIn('large.ts').map((error) => error.message)).toEqual([
      expect.stringContaining("'service500' gets the wrong type from 'service0' (argument 1)"),
    ]);
  });
});
