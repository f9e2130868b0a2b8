// Plays a script against a real container and its children.
import { setImmediate } from 'node:timers/promises';
import { runInScope } from 'classwright/ambient';
import { api } from '../definitions.js';
import { NEVER, thingsIn, type Request } from '../trace.js';
import { World } from '../world.js';
import type { Script, Step } from './arbitraries.js';
import { KEYS, visibleIn, type Home, type Member } from './homes.js';
import { dataOf, User } from './marks.js';
import { teachToRead } from './readers.js';
import { argumentsFor } from './registry.js';
import type { ScriptCall, Site, SiteCall } from './sites.js';

const choose = <T>(list: T[], index: number) => list.at(-1 - (index % list.length));

const within = <T>(scope: Site | undefined, work: () => T) => (scope ? runInScope(scope.real, work) : work());

function paramsFor({ kind, home, cache, source, byChild }: Member, n: number) {
  if (byChild) return n ? { child: dataOf(home) } : undefined;
  if (kind === 'select') return n === 2 ? { type: 'b' } : undefined;
  return cache && kind === 'factory' && (source?.gives ?? 'name') === 'name' ? { n } : undefined;
}

export class FamilyRun {
  readonly world = new World();
  readonly trace = this.world.trace;
  readonly sites: Site[] = [];
  /** Calls through `lazy` are in the trace's `requests`. */
  readonly calls: SiteCall[] = [];
  readonly looks = teachToRead(this.world);
  /** The scope that is current for the step that is being taken. */
  #current?: Site;
  /** Promises that stay pending until every signal has fired. To the calls that have one, they never settle. */
  readonly #stalled: World['gates'] = [];

  /** @param firesLate whether signals still fire once their call has settled */
  constructor(
    readonly homes: Home[],
    compile: boolean,
    readonly firesLate: boolean,
  ) {
    const home = homes[0]!;
    const [registry, options] = argumentsFor(home, this.world);
    this.#add(home, api.createContainer(registry, { ...options, compile }));
  }

  async play({ failingStart, steps, childrenFirst, signal, late }: Script) {
    const root = this.sites[0]!;
    for (const home of this.homes) if (home.begins !== 'later') this.#extend(home);
    for (const site of this.sites.filter(({ home }) => home.begins === 'withScope')) this.#open(site);
    if (this.#serves) for (const n of [1, 2]) this.#open(root, n);
    if (failingStart)
      await this.#take({
        ...failingStart,
        does: 'failingStart',
        which: 0,
        during: undefined,
        then: 'nothing',
      });
    for (const step of steps) await this.#take(step);
    if (childrenFirst) for (const site of this.sites.slice(1).reverse()) this.#call(site, 'dispose');
    this.#callWithSignal(root, 'dispose', signal);
    for (const step of late) await this.#take(step);
    this.#current = undefined;
    await this.#drain();
    for (const call of this.#unfired()) this.#fire(call);
    await this.#drain();
    this.world.gates.push(...this.#stalled.splice(0));
    await this.#drain();
    for (const site of this.sites) this.#call(site, 'resolve', 'a');
    // A child that its parent had forgotten would close only now, which is too late for the rules.
    for (const site of this.sites) this.#call(site, 'dispose');
    await this.#drain();
  }

  get #serves() {
    return this.homes[0]!.members.some(({ kind }) => kind === 'input');
  }

  async #take(step: Step) {
    const action = this.#act(step);
    if (action) await action;
    if (step.then === 'idle') await this.#idle();
    for (let ticks = step.then === 'ticks' ? 1 + 2 * step.n : 0; ticks > 0; ticks--) await null;
  }

  #act({ does, which, n, signal, during, site: at }: Step): Promise<void> | void {
    const { world } = this;
    const closed = this.calls.flatMap((call) => (call.does === 'dispose' ? call.site : []));
    const open = this.sites.filter(({ line }) => !line.some((site) => closed.includes(site)));
    const usable = open.length && at < 21 ? open : this.sites;
    const site = choose(usable, at)!;
    const scopes = usable.filter(({ isScope }) => isScope);
    this.#current = during === undefined ? undefined : choose(scopes, during);
    switch (does) {
      case 'resolve':
      case 'resolveAsync':
        return this.#resolve(site, does, which, n);
      case 'overlap':
        // Two requests ask for one key.
        for (const next of scopes.length ? [0, 1 + n] : [])
          this.#resolve(choose(scopes, at + next)!, 'resolveAsync', which, n);
        return;
      case 'use':
        return this.#use(which);
      case 'evict':
        return this.#evict(which);
      case 'callLazy':
        return this.#callLazy(which);
      case 'open':
        return this.#open(site, n);
      case 'extend':
        return this.homes
          .filter((home) => !this.#containerOf(home))
          .slice(0, 1)
          .forEach((home) => this.#extend(home));
      case 'close':
        // The script ends with the root's, and most steps after that would only be refused.
        return void (site.line.length > 1 && this.#callWithSignal(site, 'dispose', signal));
      case 'start': {
        const { line } = this.#containerOf(site.home)!;
        return this.#callWithSignal(line[n % line.length]!, 'start', signal);
      }
      case 'failingStart':
        world.fuses.build = n;
        return this.#callWithSignal(this.#containerOf(site.home)!, 'start', signal);
      case 'abort': {
        const pending = this.#unfired().filter(({ ended }) => ended === NEVER);
        const call = choose(n && pending.length ? pending : this.#unfired(), which);
        return call && this.#fire(call);
      }
      case 'stall':
        return void this.#stalled.push(...world.gates.splice(which % world.gates.length, 1));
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

  #resolve(site: Site, does: 'resolve' | 'resolveAsync', which: number, n: number) {
    const members = visibleIn(site.home).filter(({ needsScope }) => site.isScope || !needsScope);
    const drawn = members.filter(({ key }) => KEYS.includes(key));
    // The entries that every family has are seldom worth a step.
    const member = choose(drawn.length && which > 1 ? drawn : members, which);
    if (member) this.#call(site, does, member.key, paramsFor(member, n));
  }

  #call(site: Site, does: SiteCall['does'], key?: string, ...rest: unknown[]) {
    const args = key ? [key, ...rest] : rest;
    const text = `${does}(${key ?? ''}${key && rest[0] ? `, ${JSON.stringify(rest[0])}` : ''})`;
    return this.#record({ site, does, key }, text, () => site.real[does](...args));
  }

  #record(fields: Pick<SiteCall, 'site' | 'does' | 'key' | 'evicted'>, text: string, action: () => unknown) {
    const { site, does, key } = fields;
    // A request uses its own scope, within whichever was current. Any request may close any scope.
    const isOwn = site.user && (key || does === 'use');
    const call = { ...fields, current: isOwn ? site : this.#current, firedAt: NEVER } as SiteCall;
    this.calls.push(call);
    const during = call.current && !isOwn ? ` during ${call.current.name}` : '';
    this.world.record(`${site.name}.${text}${during}`, call, () =>
      within(this.#current, () => within(call.current, action)),
    );
    return call;
  }

  #use(which: number) {
    const handed = this.calls.filter(({ site, key, value }) => site.user && key && value && 'user' in value);
    const { site, value } = choose(handed, which) ?? {};
    if (site) this.#record({ site, does: 'use' }, `use(${value.name})`, () => value.user);
  }

  /** Empties the cache of a flyweight that has been handed out, and so may be leased. */
  #evict(which: number) {
    const handed = this.calls.flatMap(({ site, key, value }) =>
      value ? visibleIn(site.home).filter((one) => one.key === key && one.cache) : [],
    );
    const evicted = choose(handed, which);
    if (!evicted) return;
    const site = this.#containerOf(evicted.home)!;
    const clear = () => site.real.cache(evicted.key).clear();
    this.#record({ site, does: 'evict', evicted }, `cache(${evicted.key}).clear()`, clear);
  }

  #callWithSignal(site: Site, does: 'start' | 'dispose', signal: Step['signal']) {
    if (signal === 'none') return void this.#call(site, does);
    const controller = new AbortController();
    if (signal === 'fired') controller.abort('too slow');
    const firedAt = signal === 'fired' ? this.trace.note('with a signal that has fired:') : NEVER;
    Object.assign(this.#call(site, does, undefined, { signal: controller.signal }), { controller, firedAt });
  }

  #unfired() {
    return this.calls.filter(({ controller, firedAt }) => controller && firedAt === NEVER);
  }

  #fire(call: SiteCall) {
    call.firedAt = this.trace.note(`abort ${call.began}`);
    if (this.firesLate || call.ended === NEVER) call.controller!.abort('too slow');
  }

  #callLazy(which: number) {
    const offers = [...thingsIn(this.calls.map(({ value }) => value))]
      .filter(({ disposals }) => !disposals)
      .flatMap((thing) => thing.spec.deps.flatMap(({ kind }, at) => (kind === 'lazy' ? { thing, at } : [])));
    const offer = choose(offers, which);
    if (!offer) return;
    // The request that first received the instance makes the call.
    const { current } = this.calls.find(({ value }) => thingsIn(value).has(offer.thing))!;
    const next = this.trace.requests.length;
    within(current, () => this.world.callLazy(offer.thing, offer.at));
    (this.trace.requests[next] as Request & ScriptCall).current = current;
  }

  #containerOf(home?: Home) {
    return this.sites.find((site) => site.home === home);
  }

  /** @param n the case that its user chooses. With 2, a nested scope inherits its user */
  #open(site: Site, n = 0) {
    const at = this.sites.length;
    const inherits = !this.#serves || (site.user && n === 2);
    const user = inherits
      ? undefined
      : new User(`user${at}`, `tenant${at % 2}`, n === 1 && at % 3 ? 'b' : 'a');
    const { value } = this.#call(site, 'createScope', undefined, user && { user });
    if (value) this.#add(site.home, value, site, user ?? site.user);
  }

  #extend(home: Home) {
    const parent = this.#containerOf(home.parent);
    const child = parent && this.#call(parent, 'extend', undefined, ...argumentsFor(home, this.world)).value;
    if (child) this.#add(home, child, parent);
  }

  #add(home: Home, real: unknown, above?: Site, user?: User) {
    const isScope = above?.home === home;
    const name = isScope ? `scope${this.sites.length}` : home.name;
    const line = [...(above?.line ?? [])];
    const site = {
      name,
      born: this.trace.note(`  which is ${name} ${JSON.stringify(user) ?? ''}`),
      real,
      home,
      isScope,
      line,
      user,
    };
    line.unshift(site);
    this.sites.push(site);
  }

  async #idle() {
    await setImmediate();
    const now = this.trace.note('-');
    this.trace.idle.push(now);
    if (!this.world.gates.length && !this.#stalled.length) this.trace.quiet.push(now);
  }

  async #drain() {
    const { gates } = this.world;
    do {
      for (const gate of gates.splice(0)) gate(true);
      await this.#idle();
    } while (gates.length);
  }
}
