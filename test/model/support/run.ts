// Plays a script against a real container.
import { setImmediate } from 'node:timers/promises';
import type { Script, Step } from './arbitraries.js';
import { EVERY_TAGGED, isHeld, isLazy } from './specs.js';
import type { Dep, Params, Spec, Specs } from './specs.js';
import { NEVER, thingsIn, type Call, type ScopeRecord, type Thing } from './trace.js';
import type { World } from './world.js';

/** Counts from the end, where the newest and the most dependent are. */
const choose = <T>(list: T[], index: number) => list.at(-1 - (index % list.length));

export class Run {
  readonly #root: ScopeRecord;

  constructor(
    readonly specs: Specs,
    readonly world: World,
    readonly container: any,
  ) {
    this.#root = { name: 'container', born: 0, real: container, inputs: {}, closes: [] };
    world.trace.scopes.push(this.#root);
  }

  /** Resolves each key this many times, each round in a new scope. */
  async warm(keys: string[], rounds: number) {
    for (let round = 0; round < rounds; round++) {
      this.#open(this.#root, (inputs) => this.container.createScope(inputs), 0);
      const scope = this.world.trace.scopes.at(-1)!;
      // Hot code may differ by the way in, so both are used.
      for (const key of keys) this.#resolve(round % 2 ? 'resolve' : 'resolveAsync', scope, key);
      this.#close(scope);
      await this.#drain();
    }
    this.world.eagerCalls = 0;
  }

  async play({ opening, failingStart, steps, ending, late }: Script) {
    this.#open(this.#root, (inputs) => this.container.createScope(inputs), 0);
    for (const step of opening) await this.#take({ ...step, does: 'crowd' });
    if (failingStart !== undefined) {
      this.world.fuses.build = failingStart;
      this.#start();
    }
    for (const step of steps) await this.#take(step);
    if (ending === 'orderly') await this.#windDown();
    this.#close(this.#root);
    for (const step of late) await this.#take(step);
    await this.#drain();
  }

  /** With faults mended, everything must resolve. Then all that the container doesn't keep is let go. */
  async #windDown() {
    const { trace, fuses } = this.world;
    fuses.build = NEVER;
    await this.#drain();
    this.#open(this.#root, (inputs) => this.container.createScope(inputs), 0);
    for (const key of this.specs.keys()) this.#resolve('resolveAsync', trace.scopes.at(-1)!, key);
    await this.#drain();
    for (const scope of trace.scopes.slice(1)) this.#resolveAll('resolveAll', scope, 'unused tag');
    for (const scope of trace.scopes.slice(1)) this.#close(scope);
    for (const { label } of this.#caches()) this.#evict(label, (cache) => cache.clear());
    await this.#drain();
    trace.emptied = trace.note('emptied');
  }

  async #take(step: Step) {
    const action = this.#act(step);
    if (action) await action;
    if (step.then === 'idle') await this.#idle();
    for (let ticks = { tick: 1, ticks: 3 + step.n }[step.then as string] ?? 0; ticks > 0; ticks--) await null;
  }

  #act(step: Step): Promise<void> | void {
    const { world } = this;
    const { does, which, n } = step;
    const { scopes } = world.trace;
    const usable = scopes.filter(({ closes }) => !closes.length || step.scope > 20);
    const scope = choose(usable, step.scope) ?? this.#root;
    switch (does) {
      case 'resolve':
      case 'resolveAsync':
      case 'resolver': {
        const spec = choose([...this.specs.values()], which)!;
        return this.#resolve(does, scope, spec.label, this.#params(spec, step), step.byClass);
      }
      case 'crowd':
        return this.#crowd(scope, step);
      case 'resolveAll':
      case 'resolveAllAsync':
        return this.#resolveAll(does, scope, EVERY_TAGGED);
      case 'callLazy':
        return this.#withInjected(isLazy, which, (thing, index) => {
          world.callLazy(thing, index, this.#params(this.specs.get(thing.spec.deps[index]!.to)!, step));
        });
      case 'open':
        return this.#open(scope, (inputs) => scope.real.createScope(inputs), n);
      case 'openInjected':
        return this.#withInjected(
          ({ kind }) => kind === 'scopes',
          which,
          (thing, index) => this.#open(thing, thing.args[index], n),
        );
      case 'close':
        return scope === this.#root ? undefined : this.#close(scope);
      case 'start':
        return this.#start();
      case 'retryStart':
        return this.#retryStart();
      case 'delete':
      case 'clear': {
        const spec = choose(this.#caches(), which);
        if (!spec || this.#root.closes.length) return;
        const byParams = does === 'delete' && spec.schema === 'sync';
        return this.#evict(spec.label, (cache) => (byParams ? cache.delete({ n }) : cache.clear()));
      }
      case 'fulfil':
      case 'reject':
        return world.gates.splice(which % world.gates.length, 1)[0]?.(does === 'fulfil');
      case 'drain':
        return this.#drain();
      case 'breakBuild':
      case 'breakDisposer':
        world.fuses[does === 'breakBuild' ? 'build' : 'disposer'] = n;
    }
  }

  #resolve(how: string, from: ScopeRecord, to: string, params?: Params, preferClass = false) {
    const byClass = preferClass ? this.world.classKeys.get(to) : undefined;
    const key = byClass ?? to;
    const request = {
      from,
      dep: { kind: 'key' as const, to },
      params,
      byClass,
      sync: how !== 'resolveAsync',
    };
    this.world.request(how, request, (given) =>
      how === 'resolver' ? from.real.resolver(key)(given) : from.real[how](key, given),
    );
  }

  /** Overlapping resolves of one key from two scopes. The last thing that the first one waits for may then fail. */
  #crowd(scope: ScopeRecord, step: Step) {
    const { gates, trace } = this.world;
    const spec = choose([...this.specs.values()], step.which)!;
    const before = gates.length;
    this.#resolve('resolveAsync', scope, spec.label, this.#params(spec, step));
    const awaited = gates.length - 1;
    this.#resolve('resolveAsync', trace.scopes.at(-1)!, spec.label, this.#params(spec, step));
    if (step.n && awaited >= before) gates.splice(awaited, 1)[0]!(false);
  }

  #resolveAll(how: string, from: ScopeRecord, to: string) {
    const request = { from, dep: { kind: 'all' as const, to }, sync: how === 'resolveAll' };
    this.world.request(how, request, () => from.real[how](to));
  }

  #params(spec: Spec, { params, n }: Step): Params | undefined {
    if (spec.cases && params !== 'none' && params !== 'invalid')
      return { [spec.label]: 'baz'[n], ...(params === 'n' && { n }) };
    if (params === 'invalid') return { n: -1 };
    if (params === 'none' || isHeld(spec)) return undefined;
    const isTree = params !== 'n' && spec.deps.some(({ kind }) => kind === 'nested');
    return isTree ? { n, kids: [{ n: 1 }, { n, kids: [{ n: 0 }] }] } : { n };
  }

  /** Picks a function that was injected into an instance that the script holds and may still use. */
  #withInjected(wanted: (dep: Dep) => boolean, which: number, use: (thing: Thing, index: number) => void) {
    const held = thingsIn(this.world.trace.requests.flatMap(({ eager, value }) => (eager ? [] : value)));
    const offers = [...held]
      .filter(({ role, disposals }) => role === 'instance' && !disposals)
      .flatMap((thing) => thing.spec.deps.flatMap((dep, index) => (wanted(dep) ? [{ thing, index }] : [])));
    const offer = choose(offers, which);
    if (offer) use(offer.thing, offer.index);
  }

  #open(from: ScopeRecord | Thing, create: (inputs: object) => unknown, omit: number) {
    const { trace } = this.world;
    const given = [...this.specs.values()].filter(({ kind }) => kind === 'input').slice(omit);
    const inputs = Object.fromEntries(given.map((spec) => [spec.label, this.world.given(spec)]));
    const name = `scope${trace.scopes.length}`;
    const born = trace.note(`${from.name} opens ${name} with [${Object.keys(inputs)}]`);
    try {
      trace.scopes.push({ name, born, from, inputs, real: create(inputs), closes: [] });
    } catch (error: any) {
      if (error.code !== 'DISPOSED') throw error;
      trace.note('  which is refused');
    }
  }

  #start() {
    const { starts } = this.world.trace;
    starts.push({} as Call);
    this.world.record('start', starts.at(-1)!, () => this.container.start());
  }

  /** As an app would: once the last attempt has ended, and only if it failed. */
  async #retryStart() {
    const last = this.world.trace.starts.at(-1);
    if (last?.ended === NEVER) await this.#drain();
    if (last?.error) this.#start();
  }

  #close(scope: ScopeRecord) {
    scope.closes.push({} as Call);
    this.world.record(`${scope.name}.dispose()`, scope.closes.at(-1)!, () => scope.real.dispose());
  }

  #caches() {
    return [...this.specs.values()].filter(({ cache }) => cache && !cache.scoped);
  }

  #evict(key: string, evict: (cache: any) => unknown) {
    const { trace } = this.world;
    const cache = this.container.cache(key);
    const call = {} as Call;
    this.world.record(`evict from ${key}: ${cache.size} ${cache.hits} ${cache.misses}`, call, () =>
      evict(cache),
    );
    if (call.error) throw call.error;
    trace.evictions.push({ key, at: call.began });
  }

  async #idle() {
    const { trace, gates } = this.world;
    await setImmediate();
    const now = trace.note('-');
    trace.idle.push(now);
    if (!gates.length) trace.quiet.push(now);
  }

  async #drain() {
    const { gates } = this.world;
    do {
      for (const gate of gates.splice(0)) gate(true);
      await this.#idle();
    } while (gates.length);
  }
}
