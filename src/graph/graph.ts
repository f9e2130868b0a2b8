// All the nodes of one container, and how keys lead to them.
import { kindOf, type Name } from '../definitions/model.js';
import type { Problem, Redact } from './fault.js';
import { labelOf, locationOf, newNode, NONE, type Node } from './node.js';
import type { GraphSpec } from './spec.js';
import { append } from './walk.js';

/** What binding/ has settled about a graph's params. The graph only stores it. */
export interface GraphBindings {
  readonly graph: Graph;
}

/** The one model of a container: the checker, the interpreter, the compiler and the command read it. */
export class Graph {
  readonly nodes: Node[] = [];
  /** By key. A class key is added when it is first looked up. */
  readonly entries = new Map<unknown, Node>();
  /** The nodes of inline definitions and of unregistered `@injectable` classes. */
  readonly inline = new Map<unknown, Node>();
  readonly inputs = new Map<Name, Node>();
  readonly tagged = new Map<Name, Node[]>();
  /** The nodes that name a class in `as` or `base`, by that class. */
  readonly answering = new Map<unknown, Node[]>();
  #ofClass: Map<unknown, Node[]> | undefined;
  /** The edges that were cut to break a loop of aliases, so that the loop can still be drawn. */
  readonly severed = new Map<Node, readonly Node[]>();
  bindings?: GraphBindings;
  readonly problems: Problem[] = [];
  readonly redact: Redact;
  /** The selectors' cases that are being defined, outermost first. */
  readonly reading = new Set<unknown>();
  /** Set once all entries are defined. Any definition after that is an inline dep. */
  linking = false;
  /** Whether a constructor can start another resolve, through `lazy` or `scopes`. */
  reentrant: boolean;
  /** Whether a node here or in an ancestor has an edge, such as `lazy`, to what may be built after it. */
  defers: boolean;
  /** Whether a node here or in an ancestor has `consumer()`, has `paramsFrom`, or is scoped. */
  asksConsumer: boolean;
  hasSources: boolean;
  hasScoped: boolean;
  readonly parent: Graph | undefined;
  /** The nearest ancestor that has inputs, which a child's keys must not shadow. */
  readonly #inputsAbove: Graph | undefined;
  /** The entries found in ancestors beyond the parent, so that a child's lookup stops here. */
  #inherited: Map<unknown, Node> | undefined;
  /** The same, for class keys. */
  #inheritedCandidates: Map<unknown, readonly Node[]> | undefined;
  /** The names of this graph's plugins and its ancestors'. */
  plugins: readonly string[];

  constructor(readonly spec: GraphSpec) {
    const parent = (this.parent = spec.parent);
    this.#inputsAbove = parent && (parent.inputs.size ? parent : parent.#inputsAbove);
    this.reentrant = parent?.reentrant ?? false;
    this.defers = parent?.defers ?? false;
    this.asksConsumer = parent?.asksConsumer ?? false;
    this.hasSources = parent?.hasSources ?? false;
    this.hasScoped = parent?.hasScoped ?? false;
    this.plugins = parent?.plugins ?? NONE;
    this.redact = spec.redact ?? ((text) => text);
  }

  add(key: Name | undefined, parent?: Node, role?: string): Node {
    const node = newNode(this, key, parent, role);
    node.plugin = parent?.plugin;
    node.index = this.nodes.push(node) - 1;
    return node;
  }

  addMarker(owner: Node, role?: string): Node {
    return Object.assign(this.add(undefined, owner, role), { marker: true });
  }

  // V8 allocates a function that is assigned straight to a property in the old generation, where it would keep each
  // short-lived child alive until a full collection.
  /** Reports a malformed definition. `at` is the path through its options. */
  readonly invalid = this.#invalid.bind(this);

  #invalid(node: Node, text: string, at?: readonly PropertyKey[]): void {
    const location = locationOf(node, at);
    this.problems.push({ code: 'INVALID_DEFINITION', node, location, text: `${labelOf(node)} ${text}` });
  }

  /** The entries by their own class. Read it only once all entries are defined. */
  get ofClass(): Map<unknown, Node[]> {
    if (this.#ofClass) return this.#ofClass;
    this.#ofClass = new Map();
    for (const node of this.nodes) if (node.classKey) append(this.#ofClass, node.classKey, node);
    return this.#ofClass;
  }

  /** This graph and its ancestors, the root first. Children may nest deeper than the stack, so nothing recurses. */
  lineage(): Graph[] {
    const graphs: Graph[] = [this];
    for (const { parent } of graphs) if (parent) graphs.push(parent);
    return graphs.reverse();
  }

  /** Its own entries, and those of its ancestors that aren't shadowed. */
  allEntries(): Map<unknown, Node> {
    const all = new Map<unknown, Node>();
    for (const { entries } of this.lineage()) entries.forEach((node, key) => all.set(key, node));
    return all;
  }

  /** The string and symbol keys of `allEntries`. */
  keys(): Name[] {
    return [...this.allEntries().keys()].filter((key) => typeof key === 'string' || typeof key === 'symbol');
  }

  find(key: unknown): Node | undefined {
    const node = this.entries.get(key);
    if (node || typeof key !== 'function') return node ?? this.#findAbove(key);
    const [only, other] = this.candidates(key);
    if (!only || other) return undefined;
    if (only.graph === this) this.entries.set(key, only);
    return only;
  }

  #findAbove(key: unknown): Node | undefined {
    let node: Node | undefined;
    for (let graph = this.parent; graph && !node; graph = graph.parent)
      node = graph.entries.get(key) ?? graph.#inherited?.get(key);
    if (node && node.graph !== this.parent) (this.#inherited ??= new Map()).set(key, node);
    return node;
  }

  /** The nodes that a class key may mean, in the nearest graph that has any. */
  candidates(key: unknown): readonly Node[] {
    let found = this.#ownCandidates(key);
    for (let graph = this.parent; graph && !found; graph = graph.parent) {
      found = graph.#ownCandidates(key) ?? graph.#inheritedCandidates?.get(key);
      if (found && found[0]!.graph !== this.parent) (this.#inheritedCandidates ??= new Map()).set(key, found);
    }
    return found ?? NONE;
  }

  #ownCandidates(key: unknown): readonly Node[] | undefined {
    const answering = this.answering.get(key) ?? NONE;
    const entries = answering.filter((node) => node.key !== undefined);
    const own = entries.length ? entries : answering.length ? answering : this.ofClass.get(key);
    return this.spec.unregistered ? undefined : own;
  }

  /** The node that an unregistered class already has, here or in an ancestor. */
  injectable(Class: unknown): Node | undefined {
    let node = this.inline.get(Class);
    for (let graph = this.parent; graph && !node; graph = graph.parent) node = graph.inline.get(Class);
    return node;
  }

  /** The nodes with a tag: the ancestors' that aren't shadowed, and then its own. */
  withTag(tag: Name): readonly Node[] {
    if (!this.parent) return this.tagged.get(tag) ?? NONE;
    let nodes: readonly Node[] = NONE;
    for (const graph of this.lineage()) {
      if (graph.spec.unregistered) continue;
      const isShadowed = ({ entry }: Node): boolean =>
        entry.token ? graph.#ownCandidates(entry.standsFor) !== undefined : graph.entries.has(entry.key);
      nodes = nodes.filter((node) => !isShadowed(node)).concat(graph.tagged.get(tag) ?? NONE);
    }
    return nodes;
  }

  input(key: Name): Node | undefined {
    let node = this.inputs.get(key);
    for (let graph = this.#inputsAbove; graph && !node; graph = graph.#inputsAbove)
      node = graph.inputs.get(key);
    return node;
  }

  /** Whether an override or a plugin has replaced an input with this key. */
  hasReplacedInput(key: Name): boolean {
    return this.lineage().some(({ entries }) => replacesInput(entries.get(key)));
  }

  /** The keys that `createScope` accepts. */
  inputKeys(): unknown[] {
    return this.lineage().flatMap(({ entries, inputs }) =>
      [...entries.keys()].filter((key) => inputs.has(key as Name) || replacesInput(entries.get(key))),
    );
  }
}

function replacesInput(node: Node | undefined): boolean {
  for (let older = node?.contribution?.replaced; older; older = older.replaced)
    if (kindOf(older.definition) === 'input') return true;
  return false;
}
