// The binder of a resolve. It reads sources, and binds a singleton or scoped case that creation left unbound.
import { wrapsSingle, type Node } from '../graph/node.js';
import { mayPassToSingle, mustPassToSingle } from '../graph/reach.js';
import { after, gather, type Pending } from '../outcomes/pending.js';
import { merge } from '../params/fields.js';
import { Binder, type Progress } from './binder.js';
import { ownRoute, type Bindings, type BoundParams } from './bindings.js';
import { withLayers } from './bound-params.js';
import { Call } from './call.js';
import type { Nesting } from './refusal.js';
import { expand, type Route } from './route.js';
import { SourceReader } from './source-reader.js';
import type { Read, Reads, ReadSource } from './sources.js';

export class ResolveBinder extends Binder {
  constructor(
    bindings: Bindings,
    readonly read: ReadSource,
  ) {
    super(bindings);
  }

  /** The call that builds a singleton or scoped node. */
  bindOwn(node: Node, reads: Reads): Call | Pending {
    if (reads && wrapsSingle(node)) {
      this.reusable = false;
      return new Call(node, undefined, Object.assign(new Call(node.inner!), { reads }));
    }
    const bound = this.bindings.boundParams(node)!;
    const { route, sources } = bound;
    if (!route) return this.bind(this.bindings.ownRoute(node), undefined);
    this.reusable = false;
    // The singleton or scoped node further along the route reads the sources itself.
    if (mustPassToSingle(node)) return this.bind(route.through(), undefined, undefined, reads);
    const reader = (this.sources ??= new SourceReader(this.read));
    return reader.watching(sources!, undefined, () => {
      const all = sources!.map((step) => reader.readBinding(route, step, reads));
      return after(gather<Read>(all), (ready) => {
        const own = withLayers(bound, ready);
        return mayPassToSingle(node)
          ? this.bind(route.through(), merge(own.choice, own.params), undefined, ready)
          : this.bind(ownRoute(node, own), undefined);
      });
    });
  }

  protected override readSource(
    route: Route,
    given: unknown,
    nesting?: Nesting,
    reads?: Reads,
    progress?: Progress,
  ): Call | Pending {
    const caller = reads ? reads[0]!.caller : expand(route.node, given);
    const reader = (this.sources ??= new SourceReader(this.read));
    return reader.watching([route], nesting, () =>
      after(reader.read(route, route.node, caller, progress), (read) =>
        this.step(route, route.overLayer(read.layer, given), nesting, [...(reads ?? []), read]),
      ),
    );
  }

  /** The first resolve to choose a case binds it permanently, if its schema accepts the params. */
  protected override bindFirst(route: Route, proposed: BoundParams, nesting?: Nesting): Call | Pending {
    const before = this.complaints?.length;
    return after(super.bindFirst(route, proposed, nesting), (call) => {
      if (this.complaints?.length === before) this.bindings.bind(route.node, proposed);
      return call;
    });
  }
}
