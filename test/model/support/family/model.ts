// Follows what each call returned. That checks which container wired each instance, and tells who owns it.
import assert from 'node:assert/strict';
import { lastBefore, NEVER, Thing, type Call, type Trace } from '../trace.js';
import { visibleIn, type Home, type Member } from './homes.js';
import type { FamilyRun, Site, SiteCall } from './run.js';

export interface Place {
  /** The site that must dispose it, or for one that is the caller's, the site that was asked. */
  site: Site;
  /** `unsaid` is for what a flyweight asks for later, when it may already have left its cache. */
  owner: 'site' | 'caller' | 'unsaid';
  /** The cached entry that it is, or was built for. */
  within?: Member;
}

export const memberOf = ({ spec }: Thing) => spec as Member;

export class FamilyModel {
  readonly trace: Trace;
  readonly calls: SiteCall[];
  readonly sites: Site[];
  /** The calls that their own signal cut short. */
  readonly aborts: SiteCall[];
  readonly places = new Map<Thing, Place>();
  /** For each singleton or scoped entry in each site, the different instances that were found there. */
  readonly slots = new Map<string, { site: Site; things: Set<Thing> }>();
  /** Every call, with those through `lazy`, and the site that it used. */
  readonly uses = new Map<Call, Site>();

  constructor({ trace, calls, sites }: FamilyRun) {
    [this.trace, this.calls, this.sites] = [trace, calls, sites];
    this.aborts = calls.filter(({ error, firedAt, ended }) => error?.code === 'ABORTED' && firedAt < ended);
    for (const call of calls) {
      const { site, key, value } = call;
      this.uses.set(call, site);
      const member = visibleIn(site.home).find((one) => one.key === key);
      if (key && value) this.#see(value, member!, { site, owner: site.isScope ? 'site' : 'caller' });
    }
    for (const request of trace.requests) {
      const holder = request.from as Thing;
      const { site, owner, within } = this.places.get(holder)!;
      this.uses.set(request, site);
      const [target] = memberOf(holder).targets[holder.spec.deps.indexOf(request.dep as any)]!;
      const next = within?.cache || owner === 'unsaid' ? 'unsaid' : site.isScope ? 'site' : 'caller';
      if (request.value) this.#see(request.value, target!, { site, owner: next });
    }
  }

  containerOf(home: Home) {
    return this.sites.find((site) => site.home === home)!;
  }

  /** The calls of this kind on any of these sites. */
  callsOn(sites: Site[], does: SiteCall['does']) {
    return this.calls.filter((call) => call.does === does && sites.includes(call.site));
  }

  failedStarts(sites: Site[]) {
    return this.callsOn(sites, 'start').filter(({ error }) => error);
  }

  /** When `dispose` was first called on the site or above it. */
  closedAt({ line }: Site) {
    return this.callsOn(line, 'dispose')[0]?.began ?? NEVER;
  }

  /** From when the site must refuse every use. A container still resolves while `stop` hooks run. */
  refusesFrom({ line }: Site) {
    const mayStop = (site: Site) =>
      this.sites.some(
        (one) => !one.isScope && one.line.includes(site) && one.home.members.some(({ stop }) => stop),
      );
    return Math.min(
      ...this.callsOn(line, 'dispose').map(({ site, began, ended }) => (mayStop(site) ? ended : began)),
    );
  }

  /** The aborts that may have given up on something that was under way between these times. */
  abortsDuring(from: number, to: number) {
    return this.aborts.filter(({ firedAt, ended }) => from < ended && firedAt < to);
  }

  /** Whether its construction may have outlasted an abort. */
  mayBeLate({ builtIn, settled }: Thing) {
    return this.abortsDuring(builtIn!.began, this.idleAfter(settled)).length > 0;
  }

  /** When it counts as disposed for whatever comes next. After an abort nothing is awaited. */
  doneAt(thing: Thing) {
    if (this.mayBeLate(thing)) return 0;
    if (!thing.disposals) return thing.settled;
    return this.abortsDuring(thing.born, thing.closed).length ? thing.closing : thing.closed;
  }

  /** Whether the site, or one within it, may have been in use during a call. */
  wasUsedDuring(site: Site, { began, ended }: Call) {
    // Work can outlast the call that began it.
    const since = lastBefore(this.trace.quiet, began);
    return [...this.uses].some(
      ([use, on]) => on.line.includes(site) && use.ended > since && use.began < ended,
    );
  }

  /** From when the site may be closed. A failed `start` closes the scopes and children used during it. */
  mayCloseAt(site: Site): number {
    const [, ...above] = site.line;
    const failed = this.failedStarts(above).find((start) => this.wasUsedDuring(site, start));
    return Math.min(
      this.closedAt(site),
      failed?.began ?? NEVER,
      above[0] ? this.mayCloseAt(above[0]) : NEVER,
    );
  }

  /** Whether a failed `start` of this container may have undone an instance. */
  mayBeUndone(site: Site, thing: Thing) {
    const { born, builtIn } = thing;
    return this.failedStarts([site]).some(({ began, ended }) => {
      // It waits for the singletons that are under way, but not for flyweights.
      const from = this.places.get(thing)?.within?.cache ? lastBefore(this.trace.quiet, began) : began;
      // What an aborted `start` has begun may be built after it.
      const isLeftOver = builtIn!.began < ended && this.abortsDuring(began, ended).length > 0;
      return from < born && (born < ended || isLeftOver);
    });
  }

  /** The first time after this one when no promise had anything left to do. */
  idleAfter(time: number) {
    return this.trace.idle.find((at) => at > time) ?? NEVER;
  }

  #see(thing: Thing, member: Member, place: Place): void {
    const { life, home, deps, targets, source, label } = member;
    assert(thing instanceof Thing, `${label} gave something that is not an instance`);
    if (life !== 'transient') {
      const site = life === 'scoped' ? place.site : this.containerOf(home);
      place = { site, owner: 'site', within: member };
      const slot = `${label} in ${site.name}`;
      const { things } = this.slots.get(slot) ?? { things: new Set<Thing>() };
      if (things.has(thing)) return;
      this.slots.set(slot, { site, things: things.add(thing) });
    }
    if (member.kind === 'pass') return this.#see(thing, targets[0]![0]!, place);

    assert(thing.spec === member, `${thing.name} came where ${label} was due`);
    assert(!this.places.has(thing), `${thing.name} is shared beyond its lifetime`);
    this.places.set(thing, place);
    deps.forEach(({ kind }, at) => {
      if (kind === 'lazy') return;
      const given = [thing.args[at]].flat();
      assert.equal(given.length, targets[at]!.length, `${thing.name} got a list of the wrong length`);
      targets[at]!.forEach((target, index) => this.#see(given[index], target, place));
    });
    const read = this.trace.things.find(({ name }) => name === thing.params?.source);
    assert.equal(!!read, !!source, `${thing.name} has the wrong params`);
    if (read) this.#see(read, source!, place);
  }
}
