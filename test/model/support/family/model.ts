// Follows what each call returned. That checks which container wired each instance, and tells who owns it.
import assert from 'node:assert/strict';
import { lastBefore, NEVER, Thing, type Call, type Request, type Trace } from '../trace.js';
import { visibleIn, type Home, type Member } from './homes.js';
import { User } from './marks.js';
import { isRead, type Look } from './readers.js';
import type { FamilyRun } from './run.js';
import type { ScriptCall, Site, SiteCall } from './sites.js';

export interface Place {
  /** The site that must dispose it, or for one that is the caller's, the site that was asked. */
  site: Site;
  /** `unsaid` is for what a flyweight asks for later, when it may already have left its cache. */
  owner: 'site' | 'caller' | 'unsaid';
  /** The cached entry that it is, or was built for. */
  within?: Member;
}

export const memberOf = ({ spec }: Pick<Thing, 'spec'>) => spec as Member;

export class FamilyModel {
  readonly trace: Trace;
  readonly calls: SiteCall[];
  readonly sites: Site[];
  readonly looks: Look[];
  /** The calls that their own signal cut short. */
  readonly aborts: SiteCall[];
  readonly places = new Map<Thing, Place>();
  /** For each singleton or scoped entry in each site, the different instances that were found there. */
  readonly slots = new Map<string, { site: Site; keeper: Member; things: Set<Thing> }>();
  /** Every call, with those through `lazy` and `current`, and the site that it used. */
  readonly uses = new Map<Call, Site>();

  constructor({ trace, calls, sites, looks }: FamilyRun) {
    [this.trace, this.calls, this.sites, this.looks] = [trace, calls, sites, looks];
    // A call that another's deadline has ended has no `errors`, even if its own signal then fires.
    this.aborts = calls.filter(
      ({ error, firedAt, ended }) => error?.code === 'ABORTED' && error.errors && firedAt < ended,
    );
    for (const call of calls) {
      const { site, key, value } = call;
      // A getter that needs no `current` doesn't touch the scope.
      if (call.does !== 'use') this.uses.set(call, site);
      if (key && value)
        this.#see(value, this.askedBy(call)!, { site, owner: site.isScope ? 'site' : 'caller' });
    }
    for (const request of trace.requests) {
      if (isRead(request)) {
        const site = this.scopeOf(request);
        if (!site || (request.error?.code === 'SCOPE_REQUIRED' && !this.failedOnARead(request))) continue;
        this.uses.set(request, site);
        if (request.value instanceof Thing)
          this.#see(request.value, this.askedBy(request)!, { site, owner: 'site' });
        continue;
      }
      const { site, owner, within } = this.places.get(request.from as Thing)!;
      this.uses.set(request, site);
      const next = within?.cache || owner === 'unsaid' ? 'unsaid' : site.isScope ? 'site' : 'caller';
      if (request.value) this.#see(request.value, this.askedBy(request)!, { site, owner: next });
    }
  }

  /** The entry that a call resolves, if it is a resolve. */
  askedBy(call: Call): Member | undefined {
    const { site, key, from, dep } = call as SiteCall & Request;
    if (!(from instanceof Thing)) return visibleIn(site?.home).find((one) => one.key === key);
    return memberOf(from).targets[from.spec.deps.indexOf(dep as any)]![0];
  }

  /** The script's call that a call serves. A disposer serves the call that built its instance, whoever closes it. */
  originOf(call: Call): ScriptCall {
    const { thing, moment } = call as Look;
    const outer = moment === 'inDisposer' ? thing.builtIn : call.madeIn;
    return outer ? this.originOf(outer) : call;
  }

  /** The scope of the request that a call serves. */
  scopeOf(call: Call) {
    return this.originOf(call).current;
  }

  /** The call of a `current` function, in a source, whose failure is this call's. */
  failedOnARead(call: Call) {
    const faultOf = ({ error }: Call) => error?.message.split('\n')[0];
    // An async call may share a construction that another call began.
    const since = isRead(call) ? call.began : lastBefore(this.trace.idle, call.began);
    return this.trace.requests.find(
      (read) =>
        isRead(read) &&
        since < read.began &&
        read.ended < call.ended &&
        !this.looks.includes(read.madeIn as Look) &&
        faultOf(read) === faultOf(call),
    );
  }

  /** Whether the instances of a cached entry may leave its cache while its container is open. */
  mayBeEvicted(member?: Member) {
    return !!member?.cache?.max || (!!member && this.calls.some(({ evicted }) => evicted === member));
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

  /** The wrapper that its own entry's wrap made around it. Its construction lasts until that of the wrapper ends. */
  wrapperOf(thing: Thing) {
    const { wrapper } = memberOf(thing);
    return wrapper && this.trace.things.find(({ spec, args }) => spec === wrapper && args[0] === thing);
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

  /** @param isInner whether the member's wrap has been followed already */
  #see(thing: Thing, member: Member, place: Place, isInner = false): void {
    const { kind, home, label, source } = member;
    // The rules of isolation judge inputs.
    if (kind === 'input') return;
    const wrapper = isInner ? undefined : member.wrapper;
    const keeper = wrapper ? keeperOf(thing, member) : member;
    if (keeper.life !== 'transient') {
      const site = keeper.life === 'scoped' ? place.site : this.containerOf(home);
      place = { site, owner: 'site', within: keeper };
      const slot = `${wrapper ? `${wrapper.label} around ` : ''}${keeper.label} in ${site.name}`;
      const { things } = this.slots.get(slot) ?? { things: new Set<Thing>() };
      if (things.has(thing)) return;
      this.slots.set(slot, { site, keeper, things: things.add(thing) });
    }
    if (wrapper) {
      this.#see(thing, wrapper, place);
      return this.#see(thing.args[0], member, place, true);
    }
    if (kind === 'pass') return this.#see(thing, member.targets[0]![0]!, place);
    if (kind !== 'factory') return this.#see(thing, routeOf(thing, member), place);

    assert(thing instanceof Thing, `${label} gave something that is not an instance`);
    assert(thing.spec === member, `${thing.name} came where ${label} was due`);
    assert(!this.places.has(thing), `${thing.name} is shared beyond its lifetime`);
    this.places.set(thing, place);
    member.deps.forEach(({ kind, to }, at) => {
      if (kind === 'lazy' || kind === 'current' || to === member.key) return;
      const [given, targets] = [[thing.args[at]].flat(), member.targets[at]!];
      assert.equal(given.length, targets.length, `${thing.name} got a list of the wrong length`);
      targets.forEach((target, index) => this.#see(given[index], target, place));
    });
    // Params that aren't plain data replace the layers under them.
    if (thing.params instanceof User) return;
    const read = this.trace.things.find(({ name }) => name === thing.params?.source);
    assert.equal(!!read, source?.gives === 'name', `${thing.name} has the wrong params`);
    if (read) this.#see(read, source!.entry, place);
  }
}

/** Where a `ref` or a selector got an instance from. Only a selector's last case can be a `ref`. */
const routeOf = (thing: Thing, { routes }: Member) =>
  routes.find((one) => one === thing.spec) ?? routes.at(-1)!;

/** The member whose lifetime an instance has. A wrapper lives as what it wraps does. */
function keeperOf(thing: Thing, member: Member): Member {
  if (member.life !== 'transient' || !member.routes.length) return member;
  const inner = member.wrapper ? thing.args[0] : thing;
  return keeperOf(inner, routeOf(inner, member));
}
