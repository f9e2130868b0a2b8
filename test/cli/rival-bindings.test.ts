// Each wiring is judged twice: by `check`, and by resolving its two regions in both orders.
import { beforeAll, describe, expect, test } from 'vitest';
import { project } from './support.js';

const s3 = (bucket: string, more = {}) => ({ ref: 'storage', params: { type: 's3', bucket }, ...more });
const to = (ref: string, params?: unknown, more = {}) => ({ ref, params, ...more });
const regional = (eu: object, us: object, more = {}) => ({
  regional: { select: { by: 'region', cases: { eu, us }, ...more } },
});
const zoned = (only: object) => ({ select: { by: 'zone', cases: { a: only } } });

type Wiring = [title: string, services: object, warns: boolean];

const wirings: Wiring[] = [
  ['two cases', regional(s3('eu'), s3('us')), true],
  [
    'a ref between',
    { bucket: to('storage', 's3'), ...regional(to('bucket', { n: 1 }), to('bucket', { n: 2 })) },
    true,
  ],
  [
    'cases that are refs to refs',
    { a: zoned(s3('eu')), b: zoned(s3('us')), ...regional(to('a'), to('b')) },
    true,
  ],
  ['nested selectors', regional(zoned(s3('eu')), zoned(s3('us'))), true],
  [
    'a fallback',
    { regional: { select: { by: 'region', cases: { eu: s3('eu') }, fallback: s3('us') } } },
    true,
  ],
  ['a function that chooses the region', regional(s3('eu'), s3('us'), { by: './s3.js#regionOf' }), true],
  ['a named constructor', regional(to('db.open', { n: 1 }), to('db.open', { n: 2 })), true],
  [
    "a selector's named constructor",
    regional(s3('eu', { ref: 'storage.open' }), s3('us', { ref: 'storage.open' })),
    true,
  ],
  ['cases with a lifetime', regional(s3('eu', { lifetime: 'OWN' }), s3('us', { lifetime: 'OWN' })), true],
  ['a case that binds nothing', regional(s3('eu'), to('storage', 's3')), true],
  ['a default region', regional(s3('eu'), s3('us'), { default: 'eu' }), true],
  ['an entry that binds it at creation', { main: s3('eu'), ...regional(s3('eu'), s3('us')) }, true],
  [
    'a source for each',
    regional(to('storage', 's3', { paramsFrom: 'one' }), to('storage', 's3', { paramsFrom: 'two' })),
    true,
  ],

  ['equal params', regional(s3('eu'), s3('eu')), false],
  ['equal params, in nested selectors', regional(zoned(s3('eu')), zoned(s3('eu'))), false],
  [
    "equal params, one of them the case's default",
    regional(s3('eu'), to('storage', { type: 's3', bucket: 'eu', tier: 1 })),
    false,
  ],
  ['equal params for a named constructor', regional(to('db.open', { n: 1 }), to('db.open', { n: 1 })), false],
  [
    "a selector's params that override both",
    regional(s3('eu'), s3('us'), { params: { bucket: 'all' } }),
    false,
  ],
  ['different cases', regional(s3('eu'), to('storage', { type: 'disk', bucket: 'us' })), false],
  [
    'different cases, chosen by a function',
    regional(to('computed', { store: 's3', n: 1 }), to('computed', { store: 'disk', n: 2 })),
    false,
  ],
  ['a case and its named constructor', regional(s3('eu'), s3('us', { ref: 'storage.open' })), false],
  [
    'a transient case',
    regional(to('storage', { type: 'memory', n: 1 }), to('storage', { type: 'memory', n: 2 })),
    false,
  ],
  ['one source', regional(to('storage', 's3', { paramsFrom: 'one' }), to('storage', 'memory')), false],
];

/** All the wirings in one file, each with keys of its own, so that one process judges them all. */
function fileWith(lifetime: unknown, own: string): string {
  const store = { class: './s3.js#S3', constructors: { open: {} }, lifetime };
  const shared = {
    one: { value: { n: 1 } },
    two: { value: { n: 2 } },
    db: store,
    computed: { select: { by: './s3.js#regionOf', cases: { s3: store, disk: store } } },
    storage: {
      select: {
        cases: {
          s3: { ...store, params: { tier: 1 } },
          disk: store,
          memory: { ...store, lifetime: 'transient' },
        },
      },
    },
  };
  const entries = wirings.flatMap(([, services], index) => {
    const rename = (name: string, value: unknown) =>
      name === 'ref' || name === 'paramsFrom' ? `${index}-${value}` : value === 'OWN' ? own : value;
    return Object.entries({ ...shared, ...services }).map(([key, entry]) => [
      `${index}-${key}`,
      JSON.parse(JSON.stringify(entry), rename),
    ]);
  });
  return JSON.stringify({ services: Object.fromEntries(entries) });
}

const app = project({
  's3.js': `export class S3 { static open() { return new S3(); } }
    export const regionOf = ({ store, region }) => store ?? region;`,
  'singleton.json': fileWith('singleton', 'singleton'),
  'scoped.json': fileWith('scoped', 'scoped'),
  'singleton-cured.json': fileWith('flyweight', 'singleton'),
  'scoped-cured.json': fileWith({ flyweight: { scoped: true } }, 'scoped'),
  'resolve.js': `import { loadContainer } from 'classwright/config';
    const hasZones = [${wirings.map(([, services]) => JSON.stringify(services).includes('zone'))}];
    const failures = hasZones.map(() => []);
    for (const regions of [['eu', 'us'], ['us', 'eu']]) {
      const scope = (await loadContainer(process.argv[2])).createScope();
      failures.forEach((messages, index) => {
        for (const region of regions) {
          try {
            scope.resolve(index + '-regional', { region, ...(hasZones[index] && { zone: 'a' }) });
          } catch (error) {
            messages.push(error.message);
          }
        }
      });
    }
    console.log(JSON.stringify(failures));`,
  'variables.yaml': `services:
  storage: { select: { cases: { s3: { class: ./s3.js#S3, lifetime: singleton } } } }
  regional:
    select:
      by: region
      cases:
        eu: { ref: storage, params: { type: s3, bucket: '\${EU}', tier: '\${TIER:-1}' } }
        us: { ref: storage, params: { type: s3, bucket: '\${US}', tier: '1' } }`,
});

async function judge(file: string) {
  const [found, resolved] = await Promise.all([app.json(['check', file]), app.run([file], {}, 'resolve.js')]);
  expect(found.problems).toEqual([]);
  const warningsOf = (index: number) =>
    found.warnings.filter(({ path }: any) => path[0].startsWith(`${index}-`));
  return { warningsOf, warnings: found.warnings, failures: JSON.parse(resolved.stdout) as string[][] };
}

describe.each([
  ['singleton', 'make it a flyweight.'],
  ['scoped', 'make it a flyweight with "scoped: true".'],
])('a %s case', (lifetime, cure) => {
  let judged: Awaited<ReturnType<typeof judge>>;
  beforeAll(async () => void (judged = await judge(`${lifetime}.json`)));

  test.each(wirings.map(([title, , warns], index) => [title, warns, index] as const))(
    'with %s, both the warning and a failure are %s',
    (_, warns, index) => {
      expect(judged.warningsOf(index).map(({ code }: any) => code)).toEqual(warns ? ['RIVAL_BINDINGS'] : []);
      expect(judged.failures[index]!.join()).toMatch(warns ? /is bound in two ways/ : /^$/);
    },
  );

  test('the warning names both ways', () => {
    expect(judged.warningsOf(0)[0].message).toBe(
      `${lifetime} case "s3" of "0-storage" is bound in two ways: by case "eu" of "0-regional" and by case "us" of "0-regional". ` +
        `Whichever is resolved first decides, and the other can fail.\nFor an instance each, ${cure}`,
    );
  });

  test('the cure ends every warning and every failure', async () => {
    const { warnings, failures } = await judge(`${lifetime}-cured.json`);
    expect([warnings, failures.flat()]).toEqual([[], []]);
  });
});

test("the warning points at the params, and shows no variable's value", async () => {
  const { warnings } = await app.json(['check', 'variables.yaml'], { EU: 'hunter2', US: 'hunter3' });
  expect(warnings).toMatchObject([{ code: 'RIVAL_BINDINGS', path: ['regional'], location: { line: 8 } }]);
  expect(JSON.stringify(warnings)).not.toContain('hunter');
});

test.each([
  [{ EU: 'eu' }, []],
  [{ TIER: '2' }, ['RIVAL_BINDINGS']],
])('a variable that is not set may yet agree, but other fields count: %j', async (env, codes) => {
  const { problems, warnings } = await app.json(['check', 'variables.yaml', '--allow-unset'], env);
  expect([problems, warnings.map(({ code }: any) => code)]).toEqual([[], codes]);
});
