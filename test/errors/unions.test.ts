// A union that refuses a value is one issue, whose message names the fields at fault.
import { createContainer, input, provide, select } from 'classwright';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z as z4 } from 'zod';
import { z as z43 } from 'zod-4.3';
import { z as z3 } from 'zod/v3';
import { Spy } from '../support/classes.js';
import { problem, thrown } from '../support/errors.js';

const issuesOf = (schema, params) => createContainer({ it: provide(Spy, { schema }) }).validate('it', params);

describe.each([
  ['zod 4', z4, 'Invalid input: expected number, received string'],
  ['zod 4.3', z43, 'Invalid input: expected number, received string'],
  ['zod 3', z3, 'Expected number, received string'],
])('with %s', (_, z, notANumber) => {
  const address = z.object({ host: z.string(), port: z.number() });
  const either = z.union([z.object({ user: z.string(), socket: z.string() }), address]);
  const bad = { host: 'h', port: '80' };
  const nearestFirst = `No member of the union fits: (port: ${notANumber}) or (user: `;

  test('each member has its say, the nearest first', () => {
    const issues = issuesOf(either, bad);
    expect(issues).toEqual([{ path: '', message: expect.stringContaining(nearestFirst) }]);
    expect(issues[0].message).toMatch(/; socket: [^()]+\)$/);
  });

  test('members for another type of value are left out, unless all are', () => {
    const schema = z.union([z.string(), address, z.array(address)]);
    expect(issuesOf(schema, bad)).toEqual([{ path: '', message: `port: ${notANumber}` }]);
    expect(issuesOf(schema, true)[0].message).toMatch(/string.* or .*object.* or .*array/);
  });

  test('a value that is no object hears from every member', () => {
    const [{ message }] = issuesOf(z.union([z.literal('auto'), z.number()]), 'x');
    expect(message).toMatch(/"auto".* or .*number/);
  });

  test('a union in an object or a list keeps its own path', () => {
    const schema = z.object({ main: either, spares: z.array(either) });
    expect(issuesOf(schema, { main: bad, spares: [{ host: 'h', port: 1 }, bad] })).toEqual([
      { path: 'main', message: expect.stringContaining(nearestFirst) },
      { path: 'spares[1]', message: expect.stringContaining(nearestFirst) },
    ]);
  });

  test('a field in unions within unions has its path from the outermost', () => {
    const orText = (schema) => z.union([z.string(), schema]);
    const schema = z.object({ db: orText(z.object({ spares: z.array(orText(address)) })) });
    expect(issuesOf(schema, { db: { spares: ['url', bad] } })).toEqual([
      { path: 'db', message: `spares[1].port: ${notANumber}` },
    ]);
  });

  test('a discriminated union names its field, alone or inside another union', () => {
    const tagged = z.discriminatedUnion('kind', [
      address.extend({ kind: z.literal('tcp') }),
      z.object({ kind: z.literal('memory'), spare: either }),
    ]);
    expect(issuesOf(tagged, { ...bad, kind: 'tcp' })).toEqual([{ path: 'port', message: notANumber }]);
    expect(issuesOf(tagged, { kind: 'memory', spare: bad })[0].message).toContain(nearestFirst);
    expect(issuesOf(tagged, { kind: 'udp' })[0].path).toBe('kind');
    expect(issuesOf(z.union([z.string(), tagged]), { kind: 'udp' })[0].message).toMatch(/^kind: /);
  });

  test('a resolve, a case, an input and creation all name the field', () => {
    const it = provide(Spy, { schema: either });
    const container = createContainer({ it, pick: select({ cases: { a: it } }), given: input(either) });
    const errors = [
      ...[1, 2].map(() => thrown(() => container.resolve('it', bad))),
      thrown(() => container.resolve('pick', { ...bad, type: 'a' })),
      thrown(() => container.createScope({ given: bad })),
      problem({ it: provide(Spy, { schema: either, params: bad, lifetime: 'singleton' }) }),
    ];
    for (const { code, message } of errors)
      expect([code, message]).toEqual(['INVALID_PARAMS', expect.stringContaining(nearestFirst)]);
  });

  test("the author's own message stands", () => {
    const message = 'Give a URL or an address';
    const schema = z.union([z.string(), address], z === z3 ? { errorMap: () => ({ message }) } : message);
    expect(issuesOf(schema, bad)).toEqual([{ path: '', message }]);
  });

  test('a message stays short, however many members there are', () => {
    const members = Array.from({ length: 50 }, (_, at) => z.object({ [`field${at}`]: z.number() }));
    const [{ message }] = issuesOf(z.union([z.union(members), z.union(members)]), {});
    expect(message.match(/field\d+/g)).toHaveLength(10);
    expect(message).toMatch(/ or \.\.\.$/);
  });
});

describe('with zod configured', () => {
  const issuesWith = (z, config, message?) => {
    z.config(config);
    onTestFinished(() => void z.config({ ...z.locales.en(), customError: undefined }));
    return issuesOf(z.union([z.string(), z.object({ port: z.number() })], message), { port: '80' });
  };

  test.each(['de', 'fr', 'ja'])('for the locale %s, a union names the field', (name) => {
    const issues = issuesWith(z4, z4.locales[name]());
    const { message } = z4.number().safeParse('80').error.issues[0];
    expect(message).not.toContain('Invalid input');
    expect(issues).toEqual([{ path: '', message: `port: ${message}` }]);
  });

  test("for another locale, the union's own message stands", () => {
    expect(issuesWith(z4, z4.locales.de(), 'URL oder Port')).toEqual([
      { path: '', message: 'URL oder Port' },
    ]);
  });

  test("with the app's own messages, those stand", () => {
    const config = { ...z4.locales.de(), customError: () => 'Nein' };
    expect(issuesWith(z4, config)).toEqual([{ path: '', message: 'Nein' }]);
  });

  test("with a locale that needs the issue's input, its message stands", () => {
    const config = { localeError: ({ input }) => `Not ${input.constructor.name}` };
    expect(issuesWith(z4, config)).toEqual([{ path: '', message: 'Not Object' }]);
  });

  test("for another locale in zod 4.3, which doesn't expose it, the locale's message stands", () => {
    expect(issuesWith(z43, z43.locales.de())).toEqual([{ path: '', message: 'Ungültige Eingabe' }]);
  });
});
