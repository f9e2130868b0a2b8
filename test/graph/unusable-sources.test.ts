import { factory, field, lazy, provide, select, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { Spy } from '../support/classes.js';
import { problem } from '../support/errors.js';

const echo = (options) => factory((params) => params, options);
const Port = z.object({ host: z.string(), port: z.number() });

describe('in paramsFrom, creation refuses', () => {
  test.each([
    ['an unknown source', { paramsFrom: 'dbb' }, 'UNKNOWN_KEY', /Did you mean "db".*a \(paramsFrom/s],
    [
      'a marker that is no source',
      { paramsFrom: lazy('db') },
      'INVALID_DEFINITION',
      /paramsFrom of "a".*not lazy/,
    ],
    ['plain data', { paramsFrom: { port: 80 } }, 'INVALID_DEFINITION', /use value\(\)/],
    ['an undefined source', { paramsFrom: { a: undefined } }, 'INVALID_DEFINITION', /circular import\.$/m],
    ['a list', { paramsFrom: ['db'] }, 'INVALID_DEFINITION', /paramsFrom of "a"/],
    [
      'a field that the schema lacks',
      { schema: Port, paramsFrom: { prot: 'db' } },
      'INVALID_DEFINITION',
      /Did you mean "port"/,
    ],
    ['an entry as its own source', { paramsFrom: field('a', 'x') }, 'CYCLE', /a -> a/],
  ])('%s', (_, options, code, message) => {
    expect(problem({ db: value({}), a: echo(options) })).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });

  test('a cycle through any case', () => {
    const pick = select({ paramsFrom: value('a'), cases: { a: Spy, b: provide(Spy, { deps: ['user'] }) } });
    expect(problem({ pick, user: provide(Spy, { deps: ['pick'] }) }).code).toBe('CYCLE');
  });

  test('a captive through any case', () => {
    const pick = select({
      paramsFrom: value('a'),
      cases: { a: Spy, b: provide(Spy, { lifetime: 'scoped' }) },
    });
    expect(problem({ pick, user: provide(Spy, { deps: ['pick'], lifetime: 'singleton' }) }).code).toBe(
      'CAPTIVE_DEPENDENCY',
    );
  });
});
