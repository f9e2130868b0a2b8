import { beforeAll, expect, test } from 'vitest';
import { spawningProject } from './support.js';

const LIST = { deps: ['db', 'db'] };
const RECORD = { deps: { db: 'db' } };
const EXTRA = 'EXTRA_ARGUMENT';
const MISSING = 'MISSING_DEP';

const cases: [source: string, options: object, code?: string][] = [
  ['class { constructor({ db, user }) {} }', LIST, EXTRA],
  ['class { constructor({ db, user } = {},) {} }', LIST, EXTRA],
  ['class extends Notes {}', LIST, EXTRA],
  ['async ({ db }) => db', LIST, EXTRA],
  ['class { static open({ db }) {} }', { ...LIST, via: 'open' }, EXTRA],
  ['class extends Notes {}', RECORD, MISSING],
  ['class{constructor({db:e,user:t}){}}', RECORD, MISSING],
  ['function make({ db = f(1, "}"), /* a, b */ "user": { id = 1 }, ...rest }) {}', RECORD, MISSING],

  ['class{constructor({db:e,user:t=1}){}}', RECORD],
  ['class{constructor(e){}}', LIST],
  ['e=>f({db,user})', LIST],
  ['class { constructor({ db }, logger = null) {} }', LIST],
  ['class { constructor({ url }) {} }', { deps: ['db'] }],
  ['class { constructor({ db }, ...rest) {} }', LIST],
  ['function ({ db }) { return arguments[1]; }', LIST],
  ['({ db, ...rest }) => db', RECORD],
  ['({ db, [key]: other, user: { id } = {} }) => db', RECORD],
  ['({ db, a = /,b,/, c = `,d,` }) => db', RECORD],
  ['class extends Notes { constructor(db, user) { super({ db, user }); } }', LIST],
  ['class extends Notes { constructor(...all) { super({ db: all[0], user: all[1] }); } }', LIST],
  ['class extends Notes { constructor(deps) { super({ ...deps, user: 1 }); } }', RECORD],
  ['class { static Inner = class { constructor({ user }) {} }; }', RECORD],
  ['class { /* constructor({ user }) */ constructor(deps) {} }', RECORD],
];

const entries = cases.map(([source, options], index) => [
  `e${index}`,
  { [source.startsWith('class') ? 'class' : 'factory']: `./all.js#E${index}`, ...options },
]);
// Vitest would rewrite the source that these warnings read.
const app = spawningProject({
  'all.js': `class Notes { constructor({ db, user }) {} }
    ${cases.map(([source], index) => `export const E${index} = ${source};`).join('\n')}`,
  'all.json': JSON.stringify({ services: { db: { value: 1 }, ...Object.fromEntries(entries) } }),
});

let found: any;
beforeAll(async () => {
  found = await app.json(['check', 'all.json']);
  expect(found.problems).toEqual([]);
});
const warningsOf = (index: number) => found.warnings.filter(({ path }: any) => path[0] === `e${index}`);

test.each(
  cases.map(([source, options, code], index) => [source, options, code ? [code] : [], index] as const),
)('%s with %j gets the warnings %j', (_source, _options, codes, index) => {
  expect(warningsOf(index).map(({ code }: any) => code)).toEqual(codes);
});

test('the warnings say what to write', () => {
  expect(warningsOf(0)[0].message).toBe(
    '"e0" has a list of 2 deps, but E0 declares 1 parameter and destructures the first.\nTo pass one object, give the deps by name: { db: <key>, user: <key> }',
  );
  expect(warningsOf(5)[0].message).toContain('the deps of "e5" lack "user", which E5 takes');
});
