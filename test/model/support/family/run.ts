// Plays a script against a real container and its children.
import { setImmediate } from 'node:timers/promises';
import { api } from '../definitions.js';
import { NEVER, thingsIn, type Call } from '../trace.js';
import { World } from '../world.js';
import type { Script, Step } from './arbitraries.js';
import { registryOf, visibleIn, type Home } from './homes.js';

/** A container or a scope. */
export interface Site {
  name: string;
  born: number;
  real: any;
  home: Home;
  isScope: boolean;
  /** The site itself, and then each one whose closing closes it. */
  line: Site[];
}

export interface SiteCall extends Call {
  does: 'resolve' | 'resolveAsync' | 'createScope' | 'extend' | 'start' | 'dispose';
  site: Site;
  key?: string;
  controller?: AbortController;
  /** When its signal fired, even if the call had settled by then. */
  firedAt: number;
}

const choose = <T>(list: T[], index: number) => list.at(-1 - (index % list.length));

export class FamilyRun {
  readonly world = new World();
  readonly trace = this.world.trace;
  readonly sites: Site[] = [];
  /** Calls through `lazy` are in the trace's `requests`. */
  readonly calls: SiteCall[] = [];
  /** Promises that stay pending until every signal has fired. To the calls that have one, they never settle. */
  readonly #stalled: World['gates'] = [];

  /** @param firesLate whether signals still fire once their call has settled */
  constructor(
    readonly homes: Home[],
    compile: boolean,
    readonly firesLate: boolean,
  ) {
    const home = homes[0]!;
    this.#add(home, api.createContainer(registryOf(home, this.world), { compile }));
  }

  async play({ failingStart, steps, childrenFirst, signal, late }: Script) {
    const root = this.sites[0]!;
    for (const home of this.homes) if (home.begins !== 'later') this.#extend(home);
    for (const site of this.sites.filter(({ home }) => home.begins === 'withScope')) this.#open(site);
    if (failingStart) await this.#take({ ...failingStart, does: 'failingStart', which: 0, then: 'nothing' });
    for (const step of steps) await this.#take(step);
    if (childrenFirst) for (const site of this.sites.slice(1).reverse()) this.#call(site, 'dispose');
    this.#callWithSignal(root, 'dispose', signal);
    for (const step of late) await this.#take(step);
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

  async #take(step: Step) {
    const action = this.#act(step);
    if (action) await action;
    if (step.then === 'idle') await this.#idle();
    for (let ticks = step.then === 'ticks' ? 1 + 2 * step.n : 0; ticks > 0; ticks--) await null;
  }

  #act({ does, which, n, signal, site: at }: Step): Promise<void> | void {
    const { world } = this;
    const closed = this.calls.flatMap((call) => (call.does === 'dispose' ? call.site : []));
    const open = this.sites.filter(({ line }) => !line.some((site) => closed.includes(site)));
    const site = choose(open.length && at < 21 ? open : this.sites, at)!;
    switch (does) {
      case 'resolve':
      case 'resolveAsync': {
        const members = visibleIn(site.home).filter(({ needsScope }) => site.isScope || !needsScope);
        const member = choose(members, which);
        return member && void this.#call(site, does, member.key, member.cache && { n });
      }
      case 'callLazy':
        return this.#callLazy(which);
      case 'open':
        return this.#open(site);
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

  #call(site: Site, does: SiteCall['does'], key?: string, params?: object) {
    const call = { site, does, key, firedAt: NEVER } as SiteCall;
    this.calls.push(call);
    const args = key ? [key, params] : [params];
    this.world.record(`${site.name}.${does}(${key ?? ''})`, call, () => site.real[does](...args));
    return call;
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
    if (offer) this.world.callLazy(offer.thing, offer.at);
  }

  #containerOf(home?: Home) {
    return this.sites.find((site) => site.home === home);
  }

  #open(site: Site) {
    const { value } = this.#call(site, 'createScope');
    if (value) this.#add(site.home, value, site);
  }

  #extend(home: Home) {
    const parent = this.#containerOf(home.parent);
    const child = parent && this.#call(parent, 'extend', undefined, registryOf(home, this.world)).value;
    if (child) this.#add(home, child, parent);
  }

  #add(home: Home, real: unknown, above?: Site) {
    const isScope = above?.home === home;
    const name = isScope ? `scope${this.sites.length}` : home.name;
    const line = [...(above?.line ?? [])];
    const site = { name, born: this.trace.note(`  which is ${name}`), real, home, isScope, line };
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
