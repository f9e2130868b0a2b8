// Builds by hand what a container should, and compares the two, identity included.
import assert from 'node:assert/strict';
import {
  keyOf,
  ownerOfImplicit,
  targetsOf,
  type Dep,
  type Entry,
  type Found,
  type Key,
  type Level,
} from './entries.js';
import { KIDS, Made, realKey } from './registry.js';

type Consumer = { key: unknown; Class?: unknown } | undefined;

/** A scope's inputs and scoped instances. */
export type Instances = Map<Entry | Level, Made>;

export class Expected {
  /** The kinds of wiring that were compared. */
  readonly seen = new Set<string>();
  readonly #singletons: Instances = new Map();
  readonly #twins = new Map<Made, Made>();

  /** @param nearest the key of the entry that an inline definition is written in */
  build([entry, level]: Found, scope: Instances, consumer?: Consumer, nearest?: Key): Made {
    const { label, kind, life, deps, unstated } = entry;
    const cache = { singleton: this.#singletons, scoped: scope, transient: undefined }[life];
    if (cache?.has(entry)) return cache.get(entry)!;

    const key = nearest ?? keyOf(entry);
    const isAlias = kind === 'ref' || kind === 'select';
    const isLookedThrough = !cache && (isAlias || (kind === 'factory' && nearest));
    const self = { key: realKey(key), ...(kind === 'class' && { Class: realKey(entry.Class) }) };
    const below = isLookedThrough ? consumer : self;
    const args = deps.map((dep) => {
      if (dep.kind === 'consumer') return this.#note(consumer, `consumer: ${describe(consumer)}`);
      const give = () => this.#inject(dep, level, scope, below, key);
      return dep.lazy ? () => this.#note(give(), `lazy ${dep.kind}`) : give();
    });
    if (below && isLookedThrough && (args[0] as Made)?.args?.includes(below))
      this.seen.add(`consumer through ${kind}`);
    const made = isAlias ? (args[0] as Made) : new Made(unstated ? undefined : label, ...args);
    cache?.set(entry, made);
    return made;
  }

  assertSame(real: any, expected: any, path: string): void {
    if (expected instanceof Made) {
      assert.equal(real?.label, expected.label, `${path} is ${real?.label}, not ${expected.label}`);
      if (this.#twins.get(real) === expected) return;
      assert(!this.#twins.has(real), `${path} is shared, and should be new`);
      assert(!this.#twins.has(expected), `${path} is new, and should be shared`);
      this.#twins.set(real, expected).set(expected, real);
      expected.args.forEach((arg, at) =>
        this.assertSame(real.args[at], arg, `${path} > ${expected.label}[${at}]`),
      );
    } else if (typeof expected === 'function' && !expected.prototype) {
      this.assertSame(real(), expected(), `${path}()`);
    } else if (typeof expected === 'object') {
      assert.equal(real?.constructor, expected.constructor, `${path} is the wrong kind of object`);
      const [given, due] = [real, expected].map((one) =>
        (one instanceof Map ? [...one] : Object.entries(one)).flat(),
      );
      assert.equal(
        given!.length,
        due!.length,
        `${path} has ${given!.length / 2} parts, not ${due!.length / 2}`,
      );
      due!.forEach((part, at) => this.assertSame(given![at], part, `${path}.${at >> 1}`));
    } else {
      assert(real === expected, `${path} is ${real?.name ?? real}, not ${expected?.name ?? expected}`);
    }
  }

  #inject(dep: Dep, level: Level, scope: Instances, consumer: Consumer, nearest?: Key) {
    const targets = targetsOf(level, dep);
    const built = targets.map((found) => this.build(found, scope, consumer, dep.inline && nearest));
    this.seen.add(dep.kind);
    switch (dep.kind) {
      case 'field':
        return built[0]!.label;
      case 'absentField':
        return undefined;
      case 'all':
        return built;
      case 'keyedAll':
        if (targets.some(([{ name }]) => !name)) this.seen.add('a class as the key of a map');
        return new Map(targets.map(([entry], at) => [realKey(keyOf(entry)), built[at]]));
      case 'keyedNested':
        return Object.fromEntries(
          Object.entries(KIDS).map(([name, { n }]) => [name, new Made(`${level.name}.leaf`, consumer, n)]),
        );
      case 'implicit':
      case 'optionalImplicit':
        return level.strict
          ? this.#note(undefined, 'strict left out an unregistered class')
          : this.#implicit(level);
      default:
        return built[0];
    }
  }

  #implicit(level: Level) {
    const owner = ownerOfImplicit(level)!;
    if (owner !== level) this.seen.add("a parent's unregistered class");
    if (!this.#singletons.has(owner)) this.#singletons.set(owner, new Made('implicit'));
    return this.#singletons.get(owner);
  }

  #note<T>(value: T, situation: string) {
    this.seen.add(situation);
    return value;
  }
}

function describe(consumer: Consumer) {
  if (!consumer) return 'none';
  return typeof consumer.key === 'function' ? 'no key' : consumer.Class ? 'class' : 'factory';
}
