// fc19130 broke programs of 64ea0e8. The comparison has to find those breaks, with the seed and runs of CI.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { changedParams, nameOf } from './corrections/changes.js';
import { compare, eventsOf, type Difference } from './support/compare.js';
import { print } from './support/print.js';
import type { Program } from './support/program.js';
import { buildOf, load } from './support/releases.js';
import { search, usual } from './support/search.js';
import { Ways } from './corrections/ways.js';

async function find(only: (difference: Difference) => boolean) {
  const { found } = await search({ release: '64ea0e8', subject: 'fc19130', ...usual, only });
  return found ?? expect.fail('The search found no such break.');
}

const wrappedKeys = ([creation]: Program) =>
  creation!.plugins?.flatMap(({ wrap }) => Object.keys(wrap ?? {})) ?? [];

/** What the printed program writes when Node runs it on a release. */
function output(program: Program, release: string) {
  const library = pathToFileURL(join(buildOf(release), 'index.js'));
  const input = print(program).replace(`'classwright'`, JSON.stringify(library));
  return execFileSync(process.execPath, ['--input-type=module'], { input, encoding: 'utf8' });
}

test('finds the selector whose type leaks through a ref, and prints a program that shows it', async () => {
  const { program } = await find(
    (difference) =>
      difference.kind === 'arguments' &&
      !wrappedKeys(difference.program).length &&
      changedParams(difference).some(({ field }) => field === 'type'),
  );

  const longest = new Ways(program).all.sort((one, other) => other.length - one.length)[0]!;
  expect(longest[0]).toMatchObject({ kind: 'select', params: expect.anything() });
  expect(longest.at(-2)).toMatchObject({ kind: 'ref', lifetime: expect.stringMatching(/singleton|scoped/) });
  expect(longest.at(-1)).toMatchObject({ lifetime: expect.stringMatching(/singleton|scoped/) });
  expect(longest.length).toBeLessThanOrEqual(4);
  expect(program.length).toBeLessThanOrEqual(3);

  expect(output(program, '64ea0e8')).toMatch(/^built \w+#1$/m);
  expect(output(program, 'fc19130')).toMatch(/^built \w+#1 \{ type: '\w' \}$/m);
});

test('finds the wrap under which a singleton is "bound in two ways"', async () => {
  const { program } = await find(({ kind, program, step, before }) => {
    const [id, params] = eventsOf(before, 'built')[0] ?? [];
    const ways = new Ways(program).all.filter((way) => way.at(-1)!.name === nameOf(id));
    const binders = ways.flat().filter((place) => typeof place.params === 'object' && 'host' in place.params);
    // One ref binds the singleton, and the release built it as that ref says.
    const isBoundOnce = new Set(binders.map(({ name }) => name)).size === 1;
    return (
      kind === 'refused' &&
      wrappedKeys(program).includes(step.key!) &&
      isBoundOnce &&
      binders[0]!.kind === 'ref' &&
      expect.objectContaining(binders[0]!.params).asymmetricMatch(params)
    );
  });

  expect(output(program, '64ea0e8')).not.toContain('threw');
  expect(output(program, 'fc19130')).toContain('is bound in two ways');
});

test('a step that the release refused hides no later break', async () => {
  const program: Program = [
    {
      call: 'createContainer',
      as: 'app',
      registry: {
        db: { kind: 'class', lifetime: 'singleton' },
        primary: { kind: 'ref', to: 'db', lifetime: 'singleton' },
        store: { kind: 'select', params: 'a', cases: { a: { kind: 'ref', to: 'primary' } } },
        mailer: { kind: 'class' },
      },
      plugins: [{ replaces: { mailer: { kind: 'value' } }, wrap: { mailer: {} } }],
    },
    { call: 'resolve', on: 'app', key: 'mailer', params: { host: 'h' } },
    { call: 'resolve', on: 'app', key: 'store' },
  ];

  const { differences } = await compare(program, await load('64ea0e8'), await load('fc19130'));

  expect(differences.map(({ kind }) => kind)).toEqual(['accepted', 'arguments']);
});

test('a release that the history lacks is an error', () => {
  expect(() => buildOf('0000000')).toThrow(/can't find the release 0000000.*git fetch --unshallow/);
});
