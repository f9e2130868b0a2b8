// Reads the sources of `paramsFrom` for one binder, and keeps a request's data out of singletons and shared flyweights.
//
// A source may use the current scope though the graph doesn't show it, as through a singleton's getter.
// So where params may outlive the request, the reader watches for calls of `current()` functions.
import { currentScopes, Watch, withoutCurrentScope } from '../context/ambient.js';
import { isSharedFlyweight, type Node } from '../graph/node.js';
import { blame, pathOf } from '../outcomes/failure.js';
import { after, attempt, awaiting, Pending } from '../outcomes/pending.js';
import { areEqual } from '../params/cache-key.js';
import { choosingFields, scopedRead } from './bound-params.js';
import { leafOf, type Call } from './call.js';
import type { Nesting } from './refusal.js';
import { isSameStep, type Route } from './route.js';
import {
  isFromScope,
  isPlainData,
  layerOf,
  leak,
  looksAlike,
  nestedLeak,
  objectsIn,
  type Read,
  type ReadSource,
} from './sources.js';

/** What a step's source last gave with no scope current, so that later resolves needn't read it twice. */
const unscopedLayers = new WeakMap<Route, unknown>();

export class SourceReader {
  /** The reads whose results may hold a scope's data, at any depth of these params. */
  readonly #reads: Read[] = [];
  #watch: Watch | undefined = undefined;
  /** How many calls of `current()` came during reads. Other calls came from getters on a source's result. */
  #callsInReads = 0;
  /** Whether a source has been read for a `nested` field of a shared flyweight. */
  #hasReadInShared = false;

  constructor(readonly readSource: ReadSource) {}

  /** Runs the work that reads these steps' sources and binds their params. */
  watching<T>(steps: readonly Route[], nesting: Nesting | undefined, work: () => T): T {
    const isInShared = sharedOwner(nesting) !== undefined && currentScopes() !== undefined;
    this.#hasReadInShared ||= isInShared;
    return isInShared || steps.some(needsWatching) ? (this.#watch ??= new Watch()).run(work) : work();
  }

  end(): void {
    if (this.#watch) this.#watch.isOver = true;
  }

  /** @param known what the source gave, if generated code has read it */
  read(route: Route, owner: Node, caller: unknown, known?: { readonly result: unknown }): Read | Pending {
    const before = this.#watch?.calls ?? 0;
    const result = known ? known.result : this.readSource(route.node.paramsSource!, owner);
    return after(result, (ready) => {
      const layer = layerOf(route, ready);
      const calls = (this.#watch?.calls ?? 0) - before;
      this.#callsInReads += calls;
      return this.#keep({
        route,
        layer,
        caller,
        usedScope: calls ? 'perhaps' : undefined,
      });
    });
  }

  /** Reads one of the sources that bind the node at the end of `route`, unless `reads` has its result already. */
  readBinding(route: Route, step: Route, reads: readonly Read[] | undefined): Read | Pending {
    const known = reads?.find((read) => isSameStep(read.route, step) && !read.isStandIn);
    const caller = reads?.[0]!.caller;
    // A singleton takes only the case's name from a result that came from a scope.
    const isSingleton = route.node.lifetime === 'singleton';
    if (known && isSingleton && isFromScope(known))
      return { route: step, layer: choosingFields(route, step, known.layer), caller };
    if (known) return this.#keep({ ...known, route: step });
    return attempt(
      () => this.read(step, route.node, caller),
      (error) => {
        if (!isSingleton || !route.isChosen || !lacksCurrentScope(error, step.node)) throw error;
        return { route: step, layer: undefined, caller };
      },
    );
  }

  /**
   * Throws if a shared flyweight would keep a scope's data. `whyRefused` checks singletons.
   * @returns `true`, at once or later, if a source was read again and the step must be taken anew
   */
  refuseCaptive(
    route: Route,
    given: unknown,
    nesting: Nesting | undefined,
    reads: readonly Read[] | undefined,
  ): boolean | Pending {
    if (!this.#reads.length) return false;
    const owner = sharedOwner(nesting);
    const inOwner = owner && reads?.find(({ usedScope }) => usedScope);
    const read = inOwner ?? this.#captiveAt(route, given, reads);
    if (!read) return false;
    if (read.usedScope === 'perhaps')
      return inOwner || route.step !== 'single' ? this.#confirm(read) : this.#replace(read, route);
    if (inOwner) throw nestedLeak(owner, read);
    if (route.step !== 'single') throw leak(route.shared!, read);
    return false;
  }

  #captiveAt(route: Route, given: unknown, reads: readonly Read[] | undefined): Read | undefined {
    const { node, shared } = route;
    if (route.step === 'single') return node.lifetime === 'singleton' ? scopedRead(route, reads) : undefined;
    const counts = (one: Read): boolean => (shared === node ? isFromScope(one) : one.usedScope !== undefined);
    const read = shared && this.#reads.find((one) => counts(one) && !isPlainData(one.layer));
    return read && !isPlainData(route.paramsFor(given)) ? read : undefined;
  }

  /** Throws if a schema or a merge has copied a request's objects out of a getter into a shared flyweight's params. */
  refuseCopied(flyweight: Call): void {
    const { node } = flyweight;
    if (!this.#watch || this.#watch.calls <= this.#callsInReads || !isSharedFlyweight(node)) return;
    const { params, children } = leafOf(flyweight);
    const written: unknown[] = this.#reads.map(({ layer, caller }) => [layer, caller]);
    for (let call: Call | undefined = flyweight; call; call = call.inner)
      written.push(call.node.settings.params);
    const known = objectsIn([written, this.#reads.map(({ route }) => route.bound)], ownValue);
    if (objectsIn(params, Reflect.get).some((object) => !known.includes(object)))
      throw leak(node, this.#reads.at(-1)!);
    if (children && this.#hasReadInShared) throw nestedLeak(node, this.#reads.at(-1)!);
  }

  /** A flyweight is built with the request's result, which must therefore equal the result with no scope. */
  #confirm(read: Read): true | Pending {
    return this.#readAgain(read, (layer) => areEqual(layer, read.layer));
  }

  /** A singleton is built with the result read with no scope, so the request's result need only look alike. */
  #replace(read: Read, route: Route): true | Pending {
    if (unscopedLayers.has(read.route) && looksAlike(unscopedLayers.get(read.route), read.layer)) {
      Object.assign(read, { usedScope: undefined, isStandIn: true });
      return true;
    }
    return this.#readAgain(read, (layer) => {
      // A `by` function may have chosen by any field, so then the two results may differ.
      if (!route.computed && !looksAlike(layer, read.layer)) return false;
      unscopedLayers.set(read.route, (read.layer = layer));
      return true;
    });
  }

  /** Reads the source with no scope current. A source that uses `current()` only to log gives the same result. */
  #readAgain(read: Read, accept: (layer: unknown) => boolean): true | Pending {
    const { route } = read;
    const work = (): boolean | Pending =>
      after(this.readSource(route.node.paramsSource!, route.node), (result) =>
        accept(layerOf(route, result)),
      );
    const accepted = withoutCurrentScope(() => attempt(work, () => false));
    const settle = (isAccepted: boolean): true => {
      read.usedScope = isAccepted ? undefined : 'yes';
      return true;
    };
    if (!(accepted instanceof Pending)) return settle(accepted);
    // Only a real promise brings the rest of the resolve back to its own async context.
    const heard = awaiting(new Promise((resolve) => accepted.next(resolve)));
    heard.awaited = accepted;
    return heard.next(settle);
  }

  #keep(read: Read): Read {
    if (this.#watch || isFromScope(read)) this.#reads.push(read);
    return read;
  }
}

/** The shared flyweight that has these params in a `nested` field. Its cache key omits what their sources add. */
function sharedOwner(nesting: Nesting | undefined): Node | undefined {
  while (nesting && !nesting.route.shared) nesting = nesting.outer;
  return nesting?.route.shared;
}

/** Reads a field without running a getter. */
function ownValue(part: object, name: PropertyKey): unknown {
  return Object.getOwnPropertyDescriptor(part, name)?.value;
}

export function needsWatching(route: Route): boolean {
  return route.isWatched && currentScopes() !== undefined;
}

/** Whether a read failed for lack of a current scope, other than inside a singleton, where no request could help. */
export function lacksCurrentScope(error: unknown, owner: Node): boolean {
  const failure = blame(error, owner);
  const passed = pathOf(failure).slice(0, -1);
  return (
    failure.fault.node?.kind === 'current' &&
    failure.fault.code === 'SCOPE_REQUIRED' &&
    !passed.some((key) => owner.graph.find(key)?.lifetime === 'singleton')
  );
}
