// The node of one definition or marker, and the common questions about nodes.
import {
  NO_OPTIONS,
  type Callback,
  type Constructor,
  type Field,
  type Locate,
  type Name,
} from '../definitions/model.js';
import type { Location } from '../errors/container-error.js';
import { quote } from '../errors/wording.js';
import type { Fields } from '../params/fields.js';
import type { Validator } from '../params/validator.js';
import type { Fault } from './fault.js';
import type { Graph } from './graph.js';
import type { Contribution } from './spec.js';

export type Lifetime = 'transient' | 'singleton' | 'scoped' | 'flyweight';

/** What a node's `target` is, for each kind of definition. */
interface EntryTargets {
  class: Constructor;
  factory: Callback;
  /** The function that a plugin puts around `inner`. */
  wrap: Callback;
  value: unknown;
  input: undefined;
  /** The key as it was written. */
  ref: unknown;
  select: undefined;
  /** Stands in for what is unregistered, malformed or not yet defined, so that checking can go on. */
  missing: undefined;
}

/** The same for markers. Users don't see a record of deps as a marker, but it is linked and built like one. */
interface MarkerTargets {
  /** The name of each dep. */
  record: readonly Name[];
  /** The tag. */
  all: Name;
  /** The field of the owner's params. */
  param: Name;
  nested: Name;
  /** The path into the one dep. */
  field: readonly PropertyKey[];
  lazy: undefined;
  current: undefined;
  scopes: undefined;
  consumer: undefined;
}

type Targets = EntryTargets & MarkerTargets;
export type EntryKind = keyof EntryTargets;
export type MarkerKind = keyof MarkerTargets;

interface Variant<Kind extends keyof Targets> extends NodeFields {
  readonly kind: Kind;
  readonly target: Targets[Kind];
  /** The node that this one aliases, wraps or gives access to. A `ref` gets it when the graph is linked. */
  inner: Kind extends 'ref' | 'wrap' | 'nested' | 'lazy' | 'current' ? Node : undefined;
  cases: Kind extends 'select' ? Map<string, Node> : undefined;
}

export type NodeOf<Kind extends keyof Targets> = { [One in Kind]: Variant<One> }[Kind];
export type Node = NodeOf<keyof Targets>;

export interface FlyweightOptions {
  readonly key?: Callback | undefined;
  readonly max?: number | undefined;
  readonly weak?: boolean | undefined;
  readonly scoped?: boolean | undefined;
}

/** A definition's options, once checked. */
export interface Settings {
  readonly deps?: readonly unknown[] | Fields | undefined;
  readonly schema?: unknown;
  readonly params?: unknown;
  readonly paramsFrom?: unknown;
  readonly lifetime?: unknown;
  readonly constructors?: Fields;
  readonly via?: string | undefined;
  readonly convert?: Callback;
  readonly init?: Name | Callback | undefined;
  readonly dispose?: Name | Callback | false | undefined;
  readonly start?: Name | Callback | undefined;
  readonly stop?: Name | Callback | undefined;
  readonly eager?: boolean;
  readonly tags?: readonly Name[];
  readonly as?: unknown;
  readonly traits?: readonly { readonly when: Callback; readonly mixin: Callback }[];
  readonly fields?: readonly Field[] | undefined;
  readonly by?: string | Callback;
  readonly cases?: Fields;
  readonly default?: unknown;
  readonly fallback?: unknown;
  readonly base?: unknown;
  readonly async?: boolean;
  readonly keyed?: boolean;
}

export const NONE: readonly never[] = [];

/** The fields of every kind. A node may change kind during assembly, after other nodes point at it. */
class NodeFields {
  kind: keyof Targets = 'missing';
  target: unknown = undefined;
  inner: Node | undefined = undefined;
  cases: Map<string, Node> | undefined = undefined;
  fallback: Node | undefined = undefined;
  /** Whether it is a way of passing deps, and not a definition. */
  marker = false;
  /** For an entry, the class that it was registered with. */
  classKey: unknown = undefined;
  /** For an entry without a key, its key in the graph's `entries`. Its own `key` is then only for messages. */
  token: unknown = undefined;
  /** For an entry without a key, or an unregistered `@injectable` class, the class that users ask for. */
  standsFor: unknown = undefined;
  /** Whether its class has decorators or statics. `'singleton'` if that lifetime comes from a decorator alone. */
  declared: boolean | 'singleton' = false;
  settings: Settings = NO_OPTIONS;
  lifetime: Lifetime = 'transient';
  flyweight: FlyweightOptions | undefined = undefined;
  validator: Validator | undefined = undefined;
  /** The constructor's arguments, then the decorated fields. */
  deps: readonly Node[] = NONE;
  /** What `paramsFrom` names. */
  paramsSource: Node | undefined = undefined;
  /** For a singleton or scoped node, the sources of the refs and selectors that bind its params. */
  boundSources: readonly Node[] = NONE;
  /** The named constructors. */
  named: Map<string, Node> | undefined = undefined;
  /** For a named constructor, its name. */
  constructorName: string | undefined = undefined;
  /** The markers among the deps that read a field of the params. */
  readers: readonly NodeOf<'param' | 'nested'>[] = NONE;
  /** True for a case or a named constructor. Its params need not be complete until something chooses it. */
  onDemand = false;
  /** The node itself if it has a key, else the entry that it is part of. */
  readonly entry: Node;
  /** An entry's definition and origin. Cleared once the entry is defined, unless it replaces another. */
  contribution: Contribution | undefined = undefined;
  /** The node itself, or for a wrap's copy of an alias, that alias. */
  original: Node;
  /** The plugin that it came from. */
  plugin: string | undefined = undefined;
  locate: Locate | undefined = undefined;
  /** A fault to report only if something chooses the node, such as an unset variable in a file's case. */
  unusable: Fault | undefined = undefined;
  /** Its index in the graph's `nodes`. Other folders index their data on nodes by it. */
  index = -1;

  constructor(
    readonly graph: Graph,
    public key: Name | undefined,
    /** The node that this one is part of, and which part, such as `case "3"`. */
    readonly parent?: Node,
    readonly role?: string,
  ) {
    this.original = this as Node;
    this.entry = key === undefined && parent ? parent.entry : this.original;
  }
}

/** A node of the kind `missing`, which `become` then gives its real kind. */
export function newNode(graph: Graph, key: Name | undefined, parent?: Node, role?: string): Node {
  return new NodeFields(graph, key, parent, role) as Node;
}

/** The only way to change a node's kind. */
export function become<Kind extends keyof Targets>(
  node: NodeFields,
  kind: Kind,
  target: Targets[Kind],
  inner?: Node,
): NodeOf<Kind> {
  node.kind = kind;
  node.target = target;
  node.inner = inner;
  node.cases = kind === 'select' ? new Map() : undefined;
  node.fallback = undefined;
  return node as NodeOf<Kind>;
}

/** One instance for the container or for a scope, so it takes bound params only. */
export function hasOneInstance(node: Node): boolean {
  return node.lifetime === 'singleton' || node.lifetime === 'scoped';
}

/** Lives no longer than a scope. */
export function isScoped(node: Node): boolean {
  return node.lifetime === 'scoped' || node.flyweight?.scoped === true;
}

/** A flyweight whose cache serves all scopes. */
export function isSharedFlyweight({ flyweight }: Node): boolean {
  return flyweight !== undefined && !flyweight.scoped;
}

/** A value or an input, which the container is given and never builds. */
export function isGiven(node: Node): boolean {
  return node.kind === 'value' || node.kind === 'input';
}

export function builds(node: Node): node is NodeOf<'class' | 'factory' | 'wrap'> {
  return node.kind === 'class' || node.kind === 'factory' || node.kind === 'wrap';
}

export function isAlias(node: Node): node is NodeOf<'ref' | 'select'> {
  return node.kind === 'ref' || node.kind === 'select';
}

/** The node of a static method among a class's `constructors`. */
export function isNamedConstructor(node: Node): boolean {
  return node.kind === 'class' && node.constructorName !== undefined;
}

/** An alias with no instances of its own. */
export function passesOn(node: Node): boolean {
  return isAlias(node) && node.lifetime === 'transient';
}

/** An alias that transforms the params for its target. */
export function changesParams(node: Node): boolean {
  return node.settings.convert !== undefined;
}

/** The definition inside the wraps that plugins put around it. */
export function unwrapped(node: Node): Node {
  while (node.kind === 'wrap') node = node.inner;
  return node;
}

/** A wrap around a singleton or scoped node that can be reached without the wrap too. */
export function wrapsSingle({ kind, inner }: Node): boolean {
  return kind === 'wrap' && hasOneInstance(inner) && !isGiven(unwrapped(inner));
}

/** The field or the function that a selector chooses by. */
export function byOf(select: Node): string | Callback {
  return select.settings.by ?? 'type';
}

/** The key of the node's entry as users see it: a class, where the entry has no key. */
export function publicKeyOf({ entry }: Node): unknown {
  return entry.standsFor ?? entry.key;
}

export function keysOf(nodes: readonly Node[]): Name[] {
  return nodes.flatMap((node) => node.key ?? []);
}

/** Which part of its entry a node is, innermost first. Messages need only a few levels. */
export function rolesOf(node: Node): string[] {
  const roles: string[] = [];
  for (let levels = 0; node.key === undefined && node.parent && levels++ < 5; node = node.parent) {
    if (node.role) roles.push(node.role);
  }
  return roles;
}

/** `"shape"`, or `case "3" of "shape"`. */
export function labelOf(node: Node): string {
  return [...rolesOf(node), quote(node.key ?? node.entry.key)].join(' of ');
}

export function locationOf(
  node: Node | undefined,
  path: readonly PropertyKey[] = NONE,
): Location | undefined {
  for (; node; node = node.parent) if (node.locate) return node.locate(path);
  return undefined;
}
