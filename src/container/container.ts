// The untyped implementation of a container. `api.ts` has its types and docs.
import { checkGraph, linkGraph } from '../assembly/build.js';
import { listingsOf } from '../assembly/listing.js';
import { checkOptions } from '../assembly/options.js';
import { problemsOf } from '../checks/problems.js';
import { aborted, signalIn, within } from '../closing/deadline.js';
import { compiler } from '../compiler/compiler.js';
import type { Callback, Name } from '../definitions/model.js';
import type { ContainerError, Issue } from '../errors/container-error.js';
import { report } from '../errors/wording.js';
import { describe, type Description } from '../graph/describe.js';
import type { Graph } from '../graph/graph.js';
import type { GraphSpec } from '../graph/spec.js';
import { jobIn, request } from '../interpreter/request.js';
import { disposed } from '../lifetimes/phase.js';
import { ContainerState, type Job } from '../lifetimes/state.js';
import { consumerBelow, type Consumer } from '../plan/consumers.js';
import type { Plan } from '../plan/plan.js';
import { Planner, type Delegates } from '../plan/planner.js';
import { cacheHandle } from './cache-handle.js';
import { currentFunction } from './current.js';
import { lazyFunction } from './lazy.js';
import { assertOpen, lookUp, openScope, refuse, Scope } from './scope.js';
import { GRAPH, GRAPH_FORMAT, type SharedGraph } from './shared-graph.js';
import { Attempt } from './start.js';
import { issuesIn } from './validate.js';

export interface ContainerSettings {
  readonly compile?: boolean;
  readonly onBuild?: Callback;
}

const NO_KEYS = new Map<unknown, Plan>();

/** Compiling costs about as much as this many interpreted constructions. */
const HOT = 100;

export function createUntyped(registries: unknown, options: unknown, parent?: Planner): unknown {
  const complaints: string[] = [];
  const complain = (list: string[], text: string): number => list.push(text);
  const {
    plugins = [],
    strict,
    compile,
    onBuild,
  } = checkOptions(parent ? 'child' : 'container', options, complaints, complain);
  const inherited = parent?.graph.spec;
  const graph = linkGraph({
    registries: listingsOf(registries),
    plugins: [...(plugins as unknown[])],
    overrides: [],
    parent: parent?.graph,
    strict: inherited ? inherited.strict : (strict as boolean | undefined),
    redact: inherited?.redact,
    locateIssue: inherited?.locateIssue,
  });
  for (const text of complaints)
    graph.problems.push({ code: 'INVALID_DEFINITION', text: `the container ${text}` });
  return openContainer(checkGraph(graph), { compile, onBuild } as ContainerSettings, parent);
}

/** A container for a checked graph. Throws `INVALID_REGISTRY` for its problems. A child has its parent's settings. */
export function openContainer(graph: Graph, settings: ContainerSettings, parent?: Planner): Container {
  if (graph.problems.length) throw report('INVALID_REGISTRY', 'the registry', problemsOf(graph));
  const { compile, onBuild = parent?.container.onBuild } = settings;
  const delegates: Delegates = parent?.delegates ?? {
    hotAfter: compile ? 1 : HOT,
    compile: compile === false ? undefined : compiler(),
    inject,
  };
  return new Container(
    new Planner(graph, new ContainerState(graph, onBuild, parent?.container), delegates, parent),
    settings,
  );
}

/** The function that a marker injects into what `holder` is building. */
function inject(marker: Plan, holder: Job, consumer: Consumer): unknown {
  if (marker.strategy === 'lazy') return lazyFunction(marker, holder, consumer);
  if (marker.strategy === 'current') return currentFunction(marker, consumerBelow(marker, consumer));
  return (inputs: unknown) => openScope(holder.scope, marker.planner, inputs, holder);
}

export class Container extends Scope {
  readonly #planner: Planner;
  readonly #container: ContainerState;
  readonly #keys: Map<unknown, Plan>;
  readonly #settings: ContainerSettings;
  #attempt: Attempt | undefined;

  constructor(planner: Planner, settings: ContainerSettings) {
    super(planner.container.root, planner);
    this.#planner = planner;
    this.#container = planner.container;
    // A child must check each time whether an ancestor is closing, so it skips the shortcut in `resolve`.
    this.#keys = planner.parent ? NO_KEYS : planner.keys;
    this.#settings = settings;
  }

  get [GRAPH](): SharedGraph {
    return { format: GRAPH_FORMAT, graph: this.#container.graph };
  }

  override resolve(key: unknown, params?: unknown): unknown {
    let plan = this.#keys.get(key);
    // `beginClosing` clears `instance`, so this needs no check of the phase.
    if (plan !== undefined && plan.instance !== undefined && params === undefined) return plan.instance;
    const { root } = this.#container;
    if (plan === undefined || root.phase !== 'open') plan = this.#lookUp(key);
    return request(plan, params, jobIn(root, plan));
  }

  has(key: unknown): boolean {
    return this.#container.graph.find(key) !== undefined;
  }

  keys(): Name[] {
    return this.#container.graph.keys();
  }

  validate(key: unknown, params?: unknown): readonly Issue[] {
    return issuesIn(this.#planner, this.#lookUp(key), params);
  }

  cache(key: unknown): object {
    return cacheHandle(this.#lookUp(key));
  }

  /** Overlapping calls share one attempt, which any call's signal aborts. */
  async start(options?: unknown): Promise<void> {
    const signal = signalIn(options, 'start');
    const { root } = this.#container;
    if (root.phase === 'stopping') refuse(root, disposed(root, true));
    assertOpen(root);
    if (signal?.aborted) throw aborted('start', signal, root, []);
    const attempt =
      this.#attempt?.isOver === false ? this.#attempt : (this.#attempt = new Attempt(this.#planner).begin());
    const outcome = signal ? within(signal, attempt.outcome, () => attempt.abort(signal)) : attempt.outcome;
    if (!attempt.isOvertaken) return outcome;
    // The shared attempt began before an ancestor was stopping, and so is refused. A new attempt may be allowed.
    return outcome.catch((error: ContainerError) => {
      if (error.code !== 'DISPOSED') throw error;
      return this.start(options);
    });
  }

  override(registries: unknown): Container {
    const { graph, parent } = this.#planner;
    const { spec } = graph;
    const next: GraphSpec = { ...spec, overrides: [...spec.overrides, ...listingsOf(registries, graph)] };
    return openContainer(checkGraph(linkGraph(next)), this.#settings, parent);
  }

  extend(registries: unknown, options?: unknown): unknown {
    assertOpen(this.#container.root);
    return createUntyped(registries, options, this.#planner);
  }

  describe(): Description {
    return describe(this.#container.graph);
  }

  #lookUp(key: unknown): Plan {
    return lookUp(this.#container.root, this.#planner, key);
  }
}
