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

const errorsIn = compile({
  ...Object.fromEntries(fixtureNames.map((name) => [name, readFixture(name)])),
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

  it('finds the one wrong dep among 1,000 entries', () => {
    expect(errorsIn('large.ts').map((error) => error.message)).toEqual([
      expect.stringContaining("'service500' gets the wrong type from 'service0' (argument 1)"),
    ]);
  });
});
