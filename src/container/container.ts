import type { Callback, Name } from '../definitions/model.js';
import type { Issue } from '../errors/container-error.js';
import { report } from '../errors/wording.js';
import { Binder } from '../binding/binder.js';
import { checkGraph, linkGraph } from '../assembly/build.js';
import { describe, type Description } from '../graph/describe.js';
import { toError } from '../outcomes/failure.js';
import type { Graph } from '../graph/graph.js';
import { builds, isScoped, type Node } from '../graph/node.js';
import { checkOptions } from '../assembly/options.js';
import { Pending } from '../outcomes/pending.js';
import { problemsOf } from '../checks/problems.js';
import { refusal } from '../binding/route.js';
import type { Sources } from '../assembly/sources.js';
import { cacheHandle } from './cache-handle.js';
import { request } from '../interpreter/request.js';
import { assertOpen, lookUp, Scope } from './scope.js';
import { start } from './start.js';
import { Runtime } from '../lifetimes/state.js';
import { asyncRequired } from '../lifetimes/waiting.js';

export interface Settings {
  readonly compile?: boolean;
  readonly onBuild?: Callback;
}

/** Compiling costs about as much as this many interpreted constructions. */
const HOT = 100;

/** How `classwright/config` and the command reach a container's graph, from any copy of the library. */
export const GRAPH: unique symbol = Symbol.for('classwright.graph');

export function createUntyped(registries: unknown, options: unknown): unknown {
  const complaints: string[] = [];
  const { plugins = [], ...settings } = checkOptions('container', options, complaints, (list, text) =>
    list.push(text),
  );
  const graph = linkGraph({
    registries: Array.isArray(registries) ? registries : [registries],
    plugins: [...(plugins as unknown[])],
    overrides: [],
  });
  for (const text of complaints)
    graph.problems.push({ code: 'INVALID_DEFINITION', text: `the container ${text}` });
  return openContainer(checkGraph(graph), settings);
}

/** A container for a checked graph, or `INVALID_REGISTRY` if that has problems. */
export function openContainer(graph: Graph, settings: Settings): Container {
  if (graph.problems.length) throw report('INVALID_REGISTRY', 'the registry', problemsOf(graph));
  const { compile, onBuild } = settings;
  const runtime = new Runtime(graph, compile ? 1 : HOT, compile !== false, onBuild);
  prepare(runtime);
  return new Container(runtime, settings);
}

function prepare(runtime: Runtime): void {
  const { nodes } = runtime.graph;
  let slots = 0;
  for (const node of nodes.filter(isScoped)) node.slot = slots++;
  runtime.scopedSlots = slots;
  nodes.forEach((node) => {
    if (node.kind === 'value') {
      node.ready = true;
      node.instance = node.target;
      runtime.claimed.add(node.target);
    } else if (node.lifetime === 'singleton') {
      node.slot = slots++;
    }
    if (!builds(node)) return;
    const { via, init, fields, traits } = node.settings;
    const extras = via ?? init ?? fields ?? traits ?? node.inner ?? runtime.onBuild;
    node.simple = extras === undefined && !node.readers.length;
    node.inline = node.lifetime === 'transient' && node.call !== undefined && !node.inner;
  });
  runtime.root.slots = new Array<unknown>(slots);
}

/** The untyped face of a container. `api.ts` has its types and its documentation. */
export class Container extends Scope {
  readonly #runtime: Runtime;
  readonly #entries: Map<unknown, Node>;
  readonly #settings: Settings;
  #starting: Promise<void> | undefined;

  constructor(runtime: Runtime, settings: Settings) {
    super(runtime.root);
    this.#runtime = runtime;
    this.#entries = runtime.graph.entries;
    this.#settings = settings;
  }

  get [GRAPH](): Graph {
    return this.#runtime.graph;
  }

  override resolve(key: unknown, params?: unknown): unknown {
    const node = this.#entries.get(key);
    // Closing clears `ready`, so this needs no other check.
    if (node !== undefined && node.ready && params === undefined) return node.instance;
    const { root } = this.#runtime;
    return request(node !== undefined && root.closing === undefined ? node : lookUp(root, key), params, root);
  }

  has(key: unknown): boolean {
    return this.#runtime.graph.find(key) !== undefined;
  }

  keys(): Name[] {
    return this.#runtime.graph.keys();
  }

  validate(key: unknown, params?: unknown): readonly Issue[] {
    const { root, graph } = this.#runtime;
    const node = lookUp(root, key);
    const binder = new Binder('validate', graph);
    try {
      const bound = binder.bind(node, params);
      if (bound instanceof Pending) throw asyncRequired(node, bound);
    } catch (error) {
      throw toError(error, graph.redact);
    }
    return binder.complaints ? refusal(binder.complaints, graph).fault.issues! : [];
  }

  cache(key: unknown): object {
    const { root } = this.#runtime;
    return cacheHandle(lookUp(root, key), root);
  }

  async start(): Promise<void> {
    assertOpen(this.#runtime.root);
    return (this.#starting ??= start(this.#runtime).finally(() => (this.#starting = undefined)));
  }

  override(registry: unknown): Container {
    const { sources } = this.#runtime.graph;
    const next: Sources = { ...sources, overrides: [...sources.overrides, registry] };
    return openContainer(checkGraph(linkGraph(next)), this.#settings);
  }

  describe(): Description {
    return describe(this.#runtime.graph);
  }
}
