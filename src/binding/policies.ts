// How a binder treats sources and unbound singletons in a dry run, and in a resolve.
import { wrapsSingle, type Node } from '../graph/node.js';
import { mayPassToSingle, mustPassToSingle } from '../graph/reach.js';
import { after, gather, Pending } from '../outcomes/pending.js';
import { merge } from '../params/fields.js';
import type { Binder, Policy } from './binder.js';
import { ownRoute } from './bindings.js';
import { withLayers } from './bound-params.js';
import { Call } from './call.js';
import { expand } from './route.js';
import { SourceReader } from './source-reader.js';
import type { Read, Reads } from './sources.js';

/** Reads no source, and has no effect on later calls. */
export const DRY_RUN: Policy = {
  step: undefined,
  readSource: (binder, route, given, nesting, reads) => binder.step(route, given, nesting, reads),
  bindFirst(binder, route, proposed, nesting) {
    const { node } = route;
    // The node's own source is read once for each instance, and so not here.
    if (node.paramsSource) return binder.bindings.bare(node);
    return binder.step(ownRoute(node, proposed, route.up), undefined, nesting);
  },
  waits: true,
  mayBeGivenLater: undefined,
};

export function policyLike(base: Policy, changes: Partial<Policy>): Policy {
  return { ...base, ...changes };
}

/** Reads sources. The first resolve to choose an unbound case binds it permanently, if its schema accepts the params. */
export const RESOLVE: Policy = /* @__PURE__ */ policyLike(DRY_RUN, {
  readSource(binder, route, given, nesting, reads, progress) {
    const caller = reads ? reads[0]!.caller : expand(route.node, given);
    const reader = readerOf(binder);
    return reader.watching([route], nesting, () =>
      after(reader.read(route, route.node, caller, progress), (read) =>
        binder.step(route, route.overLayer(read.layer, given), nesting, [...(reads ?? []), read]),
      ),
    );
  },
  bindFirst(binder, route, proposed, nesting) {
    const before = binder.complaints?.length;
    return after(DRY_RUN.bindFirst(binder, route, proposed, nesting), (call) => {
      if (binder.complaints?.length === before) binder.bindings.bind(route.node, proposed);
      return call;
    });
  },
});

/** The call that builds a singleton or scoped node. The binder's policy must read sources. */
export function bindOwn(binder: Binder, node: Node, reads: Reads): Call | Pending {
  if (reads && wrapsSingle(node)) {
    binder.reusable = false;
    return new Call(node, undefined, Object.assign(new Call(node.inner!), { reads }));
  }
  const bound = binder.bindings.boundParams(node)!;
  const { route, sources } = bound;
  if (!route) return binder.bind(binder.bindings.ownRoute(node), undefined);
  binder.reusable = false;
  // The singleton or scoped node further along the route reads the sources itself.
  if (mustPassToSingle(node)) return binder.bind(route.through(), undefined, undefined, reads);
  const reader = readerOf(binder);
  return reader.watching(sources!, undefined, () => {
    const all = sources!.map((step) => reader.readBinding(route, step, reads));
    return after(gather<Read>(all), (ready) => {
      const own = withLayers(bound, ready);
      return mayPassToSingle(node)
        ? binder.bind(route.through(), merge(own.choice, own.params), undefined, ready)
        : binder.bind(ownRoute(node, own), undefined);
    });
  });
}

function readerOf(binder: Binder): SourceReader {
  return (binder.sources ??= new SourceReader(binder.read!));
}
