import { readdirSync, readFileSync } from 'node:fs';
import { format } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';

const printed = {
  'subclass-params': [
    'Point { x: 3, y: 4 }',
    'PolarPoint { x: 0, y: 10 }',
    "The parent's params lack: radius, degrees",
  ],
  'from-parent': [
    "Person { name: 'Ada' } -> Employee { name: 'Ada', role: 'engineer', badge: 1 }",
    "Person { name: 'Grace' } -> Employee { name: 'Grace', role: 'engineer', badge: 2 }",
  ],
  'changed-copy': ['Yearly, 2 seats: 200', 'Yearly, 5 seats: 500', 'No copy with 0 seats: INVALID_PARAMS'],
  'restore-state': [
    'Computed: prime 10,000 is 104729. Sieve runs: 1',
    'Restored: prime 10,000 is 104729. Sieve runs: 1',
  ],
  'either-params': [
    "{ host: 'db.example', port: 5432 }",
    "{ host: 'db.example', port: 6543 }",
    'Give either "url", or "host" and "port"',
  ],
  'need-each-other': ['Typed: Hello, wrold', 'Undone: Hello', 'The history has the same editor: true'],
  'hidden-implementations': [
    'hex: 68656c6c6f',
    'base64: aGVsbG8=',
    '"codec" has no case "rot13". The cases are "hex", "base64".',
  ],
  'tenant-plugins': [
    ...['Opened acme', 'acme: HELLO', 'Opened globex', 'globex: HELLO!', 'acme: HELLO'],
    ...['Opened initech', 'initech: hello!', 'Closed globex', 'Closed initech', 'Closed acme'],
  ],
  'fake-in-a-test': [
    'The fake caught: Welcome to ada@example.com',
    'Real mail from shop@example.com to grace@example.com: Welcome',
  ],
};

test.each(Object.entries(printed))('%s', async (name, lines) => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await import(new URL(`${name}.ts`, import.meta.url).href);
  expect(log.mock.calls.map((args) => format(...args))).toEqual(lines);
});

test('every recipe is tested, and listed in the README', () => {
  const programs = readdirSync(new URL('.', import.meta.url)).filter((file) => /^[\w-]+\.ts$/.test(file));
  expect(programs.sort()).toEqual(
    Object.keys(printed)
      .map((name) => `${name}.ts`)
      .sort(),
  );
  const readme = readFileSync(new URL('README.md', import.meta.url), 'utf8');
  for (const program of programs) expect(readme).toContain(`(${program})`);
});
