// How one node's instance is got and made. The interpreter follows plans, and the compiler writes them out.
import type { Call } from '../binding/call.js';
import type { Route } from '../binding/route.js';
import { NONE, type Lifetime, type MarkerKind, type Node, type Settings } from '../graph/node.js';
import type { Hooks, InitKey } from '../lifetimes/hooks.js';
import type { Job, ContainerState, Slot } from '../lifetimes/state.js';
import type { Consumer } from './consumers.js';
import type { Planner } from './planner.js';
import { Traits } from './traits.js';

/** How the instance is got: from its lifetime's store, by building it, or as a marker says. */
export type Strategy = Lifetime | MarkerKind;

/** How a new instance is made: by `new`, by a static method, by a function, or by an alias's target. */
export type Making = 'new' | 'method' | 'function' | 'inner';

/** Returns the instance, or a `Pending`. The interpreter's functions and generated ones both have this signature. */
export type Code<Input> = (plan: Plan, input: Input, job: Job, consumer?: Consumer) => unknown;

export class Plan implements Slot, Hooks {
  readonly strategy: Strategy;
  readonly making: Making;
  /** Whether there is more to do once the instance is made: fields, hooks, a wrap's check or `onBuild`. */
  readonly prepares: boolean;
  /** Whether it has a `start` or a `stop` hook. */
  readonly serves: boolean;
  /** Copies of the options that are read for each instance. Settings come in many shapes, which V8 reads slowly. */
  readonly init: Hooks['init'];
  readonly dispose: Hooks['dispose'];
  readonly fields: Settings['fields'];
  readonly traits: Traits | undefined;
  initKey: InitKey | undefined = undefined;
  deps: readonly Plan[] = NONE;
  /** What `consumer()` gives this plan's deps. It is set only in a graph that uses `consumer()`. */
  identity: Consumer = undefined;
  /** For a marker in such a graph, the plan that has the marker as a dep. */
  owner: Plan | undefined = undefined;
  /** The first step of its route, cached by `routeOf`. */
  route: Route | undefined = undefined;
  /** The call for a resolve with no params, if that is the same every time. */
  call: Call | undefined = undefined;
  /** For a singleton or scoped node, the call that builds it, if that is the same every time. */
  ownCall: Call | undefined = undefined;

  /** Facts about the plan and all that it can lead to. `facts.ts` defines and sets them. */
  reenters = false;
  mayWait: boolean | undefined = undefined;

  slot = -1;
  instance: unknown = undefined;

  /** How often the plan has been used and, once it is hot, the code for each `Use`. */
  uses = 0;
  withoutParams: Code<undefined> | undefined = undefined;
  withParams: Code<unknown> | undefined = undefined;
  fromCall: Code<Call> | undefined = undefined;

  constructor(
    readonly node: Node,
    readonly planner: Planner,
    readonly container: ContainerState,
  ) {
    const { fields, init, dispose, traits, via, start, stop } = node.settings;
    this.init = init;
    this.dispose = node.flyweight?.weak ? false : dispose;
    this.fields = fields;
    this.traits = traits && node.kind === 'class' ? new Traits(node) : undefined;
    const { kind } = node;
    this.strategy = node.marker ? (kind as MarkerKind) : node.lifetime;
    this.making =
      kind === 'factory' || kind === 'wrap'
        ? 'function'
        : kind !== 'class'
          ? 'inner'
          : via === undefined
            ? 'new'
            : 'method';
    this.serves = (start ?? stop) !== undefined;
    this.prepares = (fields ?? init ?? start ?? stop ?? node.inner ?? container.onBuild) !== undefined;
  }
}
