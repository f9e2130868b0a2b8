// Writes the code for the params of a `nested` field. A tree is validated whole before any of it is built,
// so this code returns a `Call` and builds nothing.
import { explainedLater } from '../binding/blame.js';
import { Call } from '../binding/call.js';
import type { Route } from '../binding/route.js';
import { Pending } from '../outcomes/pending.js';
import type { Plan } from '../plan/plan.js';
import { RouteWriter } from './route-writer.js';

export class CallWriter extends RouteWriter {
  /** This code has no job, so it leaves reading a source or an instance to the binder. */
  protected override isSpelledOut(route: Route, plan: Plan): boolean {
    return !route.source && route.step !== 'single' && super.isSpelledOut(route, plan);
  }

  protected override interpret(route: Route, given: string, into: string, progress: string): string {
    return `${into}=binder.visit(${this.name(route)},${given},nesting,${progress});`;
  }

  protected override onward(route: Route, next: Route, given: string | undefined, into: string): string {
    const code = this.route(next, given, into);
    const node = this.name(route.node);
    const later = this.call(explainedLater, `binder.around(${this.name(route)},${into})`, node, 'input');
    return `${this.blaming(this.planner.of(route.node), code)}
${into}=${into} instanceof ${this.name(Pending)}?${later}:new ${this.name(Call)}(${node},void 0,${into});`;
  }

  protected override beforeCheck({ node, step }: Route): string {
    return step === 'validate' ? `binder.count(${this.name(node)},nesting);` : '';
  }

  protected override leaf({ node }: Route, data: string, into: string, handOver: string): string {
    return node.flyweight ? handOver : `${into}=new ${this.name(Call)}(${this.name(node)},${data});`;
  }
}
