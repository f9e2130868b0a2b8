// Which entry each key, class, tag and marker gives in a container and its children. Nothing here is async,
// so there is one right answer, and the model builds it by hand.
import assert from 'node:assert/strict';
import { test } from 'vitest';
import { api } from './support/definitions.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';
import { RANKS, wiringDraft, type WiringDraft } from './support/wiring/arbitraries.js';
import { find, mistakesIn, mistakesInBuilding, needsScope, tagged } from './support/wiring/entries.js';
import type { Entry, Level } from './support/wiring/entries.js';
import { Expected, type Instances } from './support/wiring/expected.js';
import { entryOf } from './support/wiring/from-draft.js';
import { definitionOf, Made, realKey, registriesOf } from './support/wiring/registry.js';

const KEYS = RANKS.flatMap((rank) => [`n${rank}`, `K${rank}`]);
const TOP = RANKS.length;

interface Created {
  level: Level;
  real: any;
  unregistered: Entry;
}

/** Returns what the action gave, unless it was rightly refused. */
function judged(what: string, mistakes: Map<string, string>, seen: Set<string>, action: () => unknown) {
  let result;
  try {
    result = action();
  } catch (error: any) {
    if (error.code !== 'INVALID_REGISTRY') throw error;
    const codes = new Set<string>(error.problems.map(({ code }: any) => code));
    assert.deepEqual(
      codes,
      new Set(mistakes.values()),
      `${what}: [${[...mistakes.keys()]}]\n${error.message}`,
    );
    for (const reason of mistakes.keys()) seen.add(`${what} refused ${reason}`);
    return undefined;
  }
  assert(!mistakes.size, `${what} should have refused ${[...mistakes.keys()]}`);
  return result;
}

function create({ containers, strict }: WiringDraft, compile: boolean, seen: Set<string>, story: object[]) {
  const created: Created[] = [];
  for (const [at, draft] of containers.entries()) {
    const parent = created[draft.parent % created.length];
    const level: Level = { name: `c${at}`, parent: parent?.level, strict, entries: [] };
    draft.entries.forEach((entry, rank) => entry && level.entries.push(entryOf(entry, level, rank)));
    const plain = { ...draft.unregistered, kind: 'class', naming: 'class', tagged: false } as const;
    const unregistered = entryOf(plain, level, TOP);
    story.push({ ...level, parent: parent?.level.name, entries: undefined }, ...level.entries, unregistered);
    const real = judged(parent ? 'extend' : 'creation', mistakesIn(level, level.entries), seen, () =>
      parent
        ? parent.real.extend(registriesOf(level))
        : api.createContainer(registriesOf(level), { compile, strict }),
    );
    if (real) created.push({ level, real, unregistered });
  }
  return created;
}

function askForEverything({ level, real, unregistered }: Created, expected: Expected) {
  const { seen } = expected;
  const instances: Instances = new Map();
  const inputs: Record<string, Made> = {};
  for (const [entry] of KEYS.map((key) => find(level, key) ?? [])) {
    if (entry?.kind !== 'input') continue;
    instances.set(entry, new Made(entry.label));
    inputs[entry.name!] = new Made(entry.label);
  }
  const scope = real.createScope(inputs);

  for (const key of KEYS) {
    const found = find(level, key);
    assert.equal(real.has(realKey(key)), !!found, `${level.name}.has(${key})`);
    if (!found) continue;
    for (const asked of needsScope(found) ? [scope] : [real, scope])
      expected.assertSame(
        asked.resolve(realKey(key)),
        expected.build(found, instances),
        `${level.name}: ${key}`,
      );
    if (found[1] === level && find(level.parent, key))
      seen.add(key[0] === 'n' ? 'a shadowed name' : 'a shadowed class');
    if (found[1] !== level && found[0].kind === 'input') seen.add("a parent's input");
    if (found[1] === level.parent?.parent) seen.add("a grandparent's entry");
  }

  const members = tagged(level, TOP);
  const due = members.map((found) => expected.build(found, instances));
  expected.assertSame(scope.resolveAll(`below ${TOP}`), due, `${level.name}: all`);
  if (tagged(level.parent, TOP).length > members.filter(([, home]) => home !== level).length)
    seen.add('a tag left out what is shadowed');

  const definition = definitionOf(unregistered);
  const built = judged('build', mistakesInBuilding(level, unregistered), seen, () => [
    scope.build(definition),
    scope.build(definition),
  ]);
  if (!built) return;
  const twice = [0, 1].map(() => expected.build([unregistered, level], instances));
  expected.assertSame(built, twice, `${level.name}: build`);
  assert(!real.has(realKey(unregistered.Class)), 'build registered its class');
  seen.add('build');
}

const SITUATIONS = [
  ...['field', 'absentField', 'keyedAll', 'keyedNested', 'implicit', 'build'],
  ...['key', 'optional', 'all', 'keyedAll'].map((kind) => `lazy ${kind}`),
  ...['none', 'class', 'factory', 'no key'].map((kind) => `consumer: ${kind}`),
  ...['ref', 'select', 'factory'].map((kind) => `consumer through ${kind}`),
  ...['a captive', 'an unknown key', 'an input and a shadow', 'a shared consumer'].map(
    (why) => `extend refused ${why}`,
  ),
  ...['creation', 'extend', 'build'].map((what) => `${what} refused unstated deps`),
  'extend refused an unregistered class',
  'build refused an instance to keep',
  'strict left out an unregistered class',
  'a class as the key of a map',
  'a shadowed name',
  'a shadowed class',
  'a tag left out what is shadowed',
  "a parent's input",
  "a parent's unregistered class",
  "a grandparent's entry",
];

test('every key, tag and marker gives what the container that registers it sees', { timeout }, () =>
  search(wiringDraft, 100, SITUATIONS, async (draft) => {
    let expected!: Expected;
    for (const compile of [false, true]) {
      const story: object[] = [{ compile }];
      expected = new Expected();
      try {
        const created = create(draft, compile, expected.seen, story);
        for (const one of draft.childrenFirst ? created.toReversed() : created)
          askForEverything(one, expected);
      } catch (error: any) {
        const lines = story.map((line) =>
          JSON.stringify(line, (_, value) => (value === false ? undefined : value)),
        );
        throw new Error([error.message, ...lines].join('\n'), { cause: error });
      }
    }
    return expected.seen;
  }),
);
