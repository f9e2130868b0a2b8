// One definition or marker, as a container knows it, and the questions that every folder asks of one.
import { NO_OPTIONS, type Callback, type Field, type Locate, type Name } from '../definitions/model.js';
import type { Location } from '../errors/container-error.js';
import { quote } from '../errors/wording.js';
import type { Fields } from '../params/fields.js';
import type { Validator } from '../params/validator.js';
import type { Fault } from './fault.js';
import type { Graph } from './graph.js';
import type { Contribution } from './spec.js';

export type Lifetime = 'transient' | 'singleton' | 'scoped' | 'flyweight';

/** `missing` stands in for what is unregistered or malformed, so that checking can go on. */
export type EntryKind = 'class' | 'factory' | 'value' | 'input' | 'ref' | 'select' | 'missing';
export type MarkerKind = (typeof MARKERS)[number];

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

/** A record of deps is no marker to users, but is linked and built as one. */
const MARKERS = [
  'record',
  'all',
  'lazy',
  'scopes',
  'param',
  'nested',
  'field',
  'consumer',
  'current',
] as const;

export const NONE: readonly never[] = [];

/** One class serves all kinds, so that reading it stays fast. */
export class Node {
  /** The class, function or value; a `param`'s field, an `all`'s tag, a `record`'s names, a `field`'s path. */
  target: unknown = undefined;
  /** For an entry, the class that it was registered with. */
  classKey: unknown = undefined;
  /** For an entry without a key, what stands for it among the graph's `entries`. Its `key` only names it. */
  token: unknown = undefined;
  /** For such an entry, or an unregistered `@injectable` class, the class that it goes by. */
  standsFor: unknown = undefined;
  /** Whether its class has decorators or statics. It is `'singleton'` if only they make it one. */
  declared: boolean | 'singleton' = false;
  settings: Settings = NO_OPTIONS;
  lifetime: Lifetime = 'transient';
  flyweight: FlyweightOptions | undefined = undefined;
  validator: Validator | undefined = undefined;
  /** The constructor's arguments, then the decorated fields. */
  deps: readonly Node[] = NONE;
  /** What `paramsFrom` names. */
  paramsSource: Node | undefined = undefined;
  /** The target of a `ref`, `lazy` or `nested`. On a `factory`, what it wraps. */
  inner: Node | undefined = undefined;
  cases: Map<string, Node> | undefined = undefined;
  fallback: Node | undefined = undefined;
  /** The named constructors. */
  named: Map<string, Node> | undefined = undefined;
  /** The `param` and `nested` markers among the deps. */
  readers: readonly Node[] = NONE;
  /** A case or a named constructor: its params are demanded only once something chooses it. */
  onDemand = false;
  /** Itself if it has a key, else the entry that it is part of. */
  readonly entry: Node;
  /** Not a definition, but a way of passing deps. */
  readonly marker: boolean;
  /** For an entry, what it is made from. Once it is defined, only one that replaced another has this. */
  contribution: Contribution | undefined = undefined;
  /** The node that it was written as. Only a wrap's private copy of an alias has another node here. */
  original: Node = this;
  /** The plugin that it came from. */
  plugin: string | undefined = undefined;
  locate: Locate | undefined = undefined;
  /** What is wrong with it, which counts only once its params are demanded. */
  unusable: Fault | undefined = undefined;
  /** Its place among the graph's nodes. Other folders keep what they know of it under this number. */
  index = -1;

  constructor(
    readonly graph: Graph,
    public kind: EntryKind | MarkerKind,
    public key: Name | undefined,
    /** For a node without a key, the one that it is part of, and which part. */
    readonly parent?: Node,
    readonly role?: string,
  ) {
    this.entry = key === undefined && parent ? parent.entry : this;
    this.marker = MARKERS.includes(kind as MarkerKind);
  }
}

/** One instance for the container or for a scope, so it takes bound params only. */
export function hasOneInstance(node: Node): boolean {
  return node.lifetime === 'singleton' || node.lifetime === 'scoped';
}

/** Lives no longer than a scope. */
export function isScoped(node: Node): boolean {
  return node.lifetime === 'scoped' || node.flyweight?.scoped === true;
}

/** A value or an input, which the container is given and never builds. */
export function isGiven(node: Node): boolean {
  return node.kind === 'value' || node.kind === 'input';
}

export function builds(node: Node): boolean {
  return node.kind === 'class' || node.kind === 'factory';
}

/** Built by its class's own constructor, not by a static method or a factory. */
export function usesNew(node: Node): boolean {
  return node.kind === 'class' && node.settings.via === undefined;
}

export function isAlias(node: Node): boolean {
  return node.kind === 'ref' || node.kind === 'select';
}

/** An alias with no instances of its own. */
export function passesOn(node: Node): boolean {
  return isAlias(node) && node.lifetime === 'transient';
}

/** The definition inside the wraps that plugins put around it. */
export function unwrapped(node: Node): Node {
  while (node.kind === 'factory' && node.inner) node = node.inner;
  return node;
}

/** A wrap around a singleton or scoped node that can be reached without the wrap too. */
export function wrapsSingle({ kind, inner }: Node): boolean {
  return kind === 'factory' && inner !== undefined && hasOneInstance(inner) && !isGiven(unwrapped(inner));
}

/** The field or the function that a selector chooses by. */
export function byOf(select: Node): string | Callback {
  return select.settings.by ?? 'type';
}

/** Where a node may pass its params on to. */
export function routesOf(node: Node): readonly Node[] {
  if (node.cases) return [...node.cases.values(), ...(node.fallback ? [node.fallback] : [])];
  // What `current` gives belongs to whichever scope is current, and is never kept.
  return node.inner && node.kind !== 'current' ? [node.inner] : NONE;
}

/** The key of the node's entry as users see it, which is a class where there is no other. */
export function publicKeyOf({ entry }: Node): unknown {
  return entry.standsFor ?? entry.key;
}

/** The node, and all that it may pass its params on to. */
export function destinationsOf(node: Node): Node[] {
  const reached = new Set([node]);
  for (const one of reached) for (const next of routesOf(one)) reached.add(next);
  return [...reached];
}

export function keysOf(nodes: readonly Node[]): Name[] {
  return nodes.flatMap((node) => node.key ?? []);
}

/** Which part of its entry a node is, innermost first. A message has no use for more than a few steps. */
export function rolesOf(node: Node): string[] {
  const roles: string[] = [];
  for (let steps = 0; node.key === undefined && node.parent && steps++ < 5; node = node.parent) {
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
