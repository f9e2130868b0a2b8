import { cpSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ContainerError, value } from 'classwright';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { project } from './project.js';

const FIXTURE = fileURLToPath(new URL('fixtures/version-1', import.meta.url));
const app = project();
cpSync(FIXTURE, app.root, { recursive: true });
const YAML = readFileSync(app.path('services.yaml'), 'utf8');
const DATA = parse(YAML, { merge: true });

/** `npm run test:slow` runs 400. For more: CLASSWRIGHT_RUNS=20000 npx vitest run --project rest damaged-files */
const settings = { seed: 4, numRuns: Number(process.env.CLASSWRIGHT_RUNS ?? 100) };
const SECRET = 'hunter2-secret';
const options = { registry: { fromCode: value(1) }, env: { USER_NAME: SECRET, DATABASE_URL: SECRET } };

const prototypes = () =>
  [Object, Array, Function, Map, String].flatMap((one) =>
    [one, one.prototype].map(Object.getOwnPropertyDescriptors),
  );
const PRISTINE = prototypes().map(Reflect.ownKeys);

/** Whether it loaded. */
async function loadsOrExplains(name: string, content: string | Buffer) {
  app.write(name, content);
  const outcome = await app.load(name, options).catch((error) => ({ error }));
  expect(prototypes().map(Reflect.ownKeys)).toEqual(PRISTINE);
  if (!('error' in outcome)) return true;
  if (!(outcome.error instanceof ContainerError)) throw outcome.error;
  expect(outcome.error.code).toBe('INVALID_CONFIG');
  expect(outcome.error.message).not.toContain(SECRET);
  expect(outcome.error.problems!.filter(({ location }) => !location)).toEqual([]);
  return false;
}

async function holdsFor(name: string, contents: fc.Arbitrary<string | Buffer>) {
  const outcomes = new Set<boolean>();
  await fc.assert(
    fc.asyncProperty(contents, async (content) => void outcomes.add(await loadsOrExplains(name, content))),
    settings,
  );
  expect(outcomes).toEqual(new Set([true, false]));
}

const PIECES = [
  ...'{}[]:,-#&*!|>"\'\\\n\t ?%@\0é',
  '${',
  '${USER_NAME}',
  '<<: ',
  '*shared',
  '---\n',
  '__proto__',
  '!!set ',
  '../',
];

function edited(text: string) {
  const piece = fc.oneof(
    fc.constantFrom('', ...PIECES).map((one) => Buffer.from(one)),
    fc.uint8Array({ maxLength: 2 }),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(text.length)), fc.nat(12), piece);
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (bytes, [at, cut, added]) => Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]),
        Buffer.from(text),
      ),
    );
}

/** Every property of the data, as its holder and its name. */
function slotsOf(data: any): [any, string][] {
  if (typeof data !== 'object' || data === null) return [];
  return Object.keys(data).flatMap((name) => [[data, name] as [any, string], ...slotsOf(data[name])]);
}

/** Moves, renames, drops and replaces whole pieces, so that the result gets past the parser. */
const rearranged = fc
  .array(
    fc.tuple(
      fc.constantFrom('copy', 'rename', 'graft', 'drop', 'replace'),
      fc.noBias(fc.nat()),
      fc.noBias(fc.nat()),
      fc.oneof(
        fc.jsonValue({ maxDepth: 2 }),
        fc.constantFrom('__proto__', 'constructor', '${USER_NAME}', '${UNSET}', '#', '.'),
      ),
    ),
    { minLength: 1, maxLength: 4 },
  )
  .map((edits) => {
    const data = structuredClone(DATA);
    for (const [how, first, second, given] of edits) {
      const slots = slotsOf(data);
      const [[holder, name], [other, otherName]] = [
        slots[first % slots.length],
        slots[second % slots.length],
      ];
      const put = (key: string, item: unknown) => {
        const slot = { value: structuredClone(item), enumerable: true, configurable: true, writable: true };
        Reflect.defineProperty(holder, Array.isArray(holder) ? name : key, slot);
      };
      if (how === 'rename') put(typeof given === 'string' ? given : otherName, holder[name]);
      else if (how === 'graft') put(otherName, other[otherName]);
      else if (how !== 'drop') put(name, how === 'copy' ? other[otherName] : given);
      if (how === 'drop' || how === 'rename') delete holder[name];
    }
    return data;
  });

test('any edit of YAML text loads or gives a ContainerError', () => holdsFor('edited.yaml', edited(YAML)));

test('any edit of JSON text does', () => holdsFor('edited.json', edited(JSON.stringify(DATA, null, 2))));

test('any rearrangement does', () =>
  holdsFor(
    'edited.yaml',
    rearranged.map((data) => stringify(data)),
  ));

test('and does as an overlay on the original', () =>
  holdsFor(
    'edited.json',
    rearranged.map((data) => JSON.stringify({ ...data, imports: ['./services.yaml'] })),
  ));
