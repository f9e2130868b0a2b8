// The warnings that read a class's source.
import { beforeAll, expect, test } from 'vitest';
import { MISLEADING_MEMBERS } from '../support/misleading-members.js';
import { spawningProject } from './support.js';

const RECORD = { deps: { db: 'db' } };
const CLOSES = { dispose: 'close', lifetime: 'singleton' };

type Case = [source: string, options: object, codes: string[]];

const cases: Case[] = [
  ...MISLEADING_MEMBERS.flatMap((member): Case[] => [
    [`class extends Repo { ${member} }`, {}, ['MISSING_ARGUMENT']],
    [`class { ${member} constructor({ db, user }) {} }`, RECORD, ['MISSING_DEP']],
  ]),
  ['class { constructor({ db, a = /,b,/, c = `,${`d,`}`, user }) {} }', RECORD, ['MISSING_DEP']],
  ["class extends Repo { 'constructor'() { super(1); } }", {}, []],
  ['class { /* close */ }', CLOSES, ['MISSING_METHOD']],
  ['class { end() { this.pool.close(); } }', CLOSES, ['MISSING_METHOD']],
  ['class { close = () => {}; }', CLOSES, []],
  ['class { constructor() { const self = this; self.close = () => {}; } }', CLOSES, []],
  ['class { constructor() { Object.defineProperty(this, "close", { value() {} }); } }', CLOSES, []],
];

const entries = cases.map(([, options], index) => [`e${index}`, { class: `./all.js#E${index}`, ...options }]);
// Vitest would rewrite the source that these warnings read.
const app = spawningProject({
  'all.js': `class Repo { constructor(db) {} }
    ${cases.map(([source], index) => `export const E${index} = ${source};`).join('\n')}`,
  'all.json': JSON.stringify({ services: { db: { value: 1 }, ...Object.fromEntries(entries) } }),
});

let found: any;
beforeAll(async () => {
  found = await app.json(['check', 'all.json']);
  expect(found.problems).toEqual([]);
});

test.each(cases.map(([source, , codes], index) => [source, codes, index] as const))(
  '%s gets the warnings %j',
  (_source, codes, index) => {
    const warnings = found.warnings.filter(({ path }: any) => path[0] === `e${index}`);
    expect(warnings.map(({ code }: any) => code)).toEqual(codes);
  },
);
