// What looks wrong in a graph but can't be proved without building it.
import { bindingsOf } from '../binding/bindings.js';
import { didYouMean } from '../errors/suggest.js';
import { count, nameOf, quote, quoteAll } from '../errors/wording.js';
import { methodOf } from '../graph/classes.js';
import type { Redact } from '../graph/fault.js';
import type { Graph } from '../graph/graph.js';
import { builds, hasOneInstance, keysOf, labelOf, locationOf, routesOf, type Node } from '../graph/node.js';
import { destructuringOf } from './destructuring.js';
import type { Finding } from './findings.js';
import { isNamedConstructor, isViaKey } from './outline.js';

interface Target {
  readonly length: number;
  readonly prototype?: object;
}

export function warningsOf(graph: Graph): Finding[] {
  const handed = handedParams(graph);
  return graph.nodes
    .filter((node) => builds(node) && !node.settings.traits)
    .flatMap((node) => [
      ...missingArguments(node, handed),
      ...misshapenDeps(node),
      ...missingMethods(node, graph.redact),
    ]);
}

function warning(code: string, node: Node, option: string, message: string): Finding {
  return { code, message, path: keysOf([node.entry]), location: locationOf(node, [option]) };
}

/** The nodes that something in the graph may pass params to. */
function handedParams(graph: Graph): Set<Node> {
  const handed = new Set<Node>();
  for (const node of graph.nodes) {
    const { params } = node.settings;
    const takes =
      (node.onDemand && !isViaKey(node)) || node.flyweight || node.validator || params !== undefined;
    if (takes || node.cases || node.kind === 'lazy' || node.kind === 'nested') handed.add(node);
  }
  for (const node of handed) for (const next of routesOf(node)) if (!hasOneInstance(next)) handed.add(next);
  for (const [node, { params }] of bindingsOf(graph).bound) if (params !== undefined) handed.add(node);
  return handed;
}

function missingArguments(node: Node, handed: ReadonlySet<Node>): Finding[] {
  const { via, fields = [] } = node.settings;
  const target = node.target as Target;
  const called =
    via === undefined ? (node.kind === 'class' ? constructorOf(target) : target) : methodOf(target, via);
  const appended = !node.inner && !node.readers.length && handed.has(node);
  const given = node.deps.length - fields.length + Number(Boolean(node.inner)) + Number(appended);
  if (!called || called.length <= given) return [];

  const mayBeParams = called.length === given + 1 && !appended && !node.readers.length;
  const text = `${labelOf(node)} gets ${count(given, 'argument')}, but ${calledName(node)} declares ${count(called.length, 'parameter')}.`;
  const remedy = `Add the missing deps${mayBeParams ? ', a schema if the last is the params,' : ''} or a default for what is optional.`;
  return [warning('MISSING_ARGUMENT', node, 'deps', `${text}\n${remedy}`)];
}

function calledName({ target, settings: { via } }: Node): string {
  return via === undefined ? nameOf(target) : `${nameOf(target)}.${nameOf(via)}`;
}

/** Deps that don't match a first parameter such as `{ db, user }`. */
function misshapenDeps(node: Node): Finding[] {
  const { via, fields = [] } = node.settings;
  const given = node.deps.length - fields.length;
  // A wrap's first argument is the instance that it wraps.
  if (!given || node.inner) return [];
  const target = node.target as Target;
  const own = node.kind === 'class' ? lineageOf(target) : [target];
  const pattern = destructuringOf(via === undefined ? own : [methodOf(target, via)]);
  if (!pattern) return [];

  const first = node.deps[0]!;
  if (first.kind === 'record') {
    const absent = pattern.required.filter((name) => !(first.target as unknown[]).includes(name));
    if (!absent.length) return [];
    const text = `the deps of ${labelOf(node)} lack ${quoteAll(absent)}, which ${calledName(node)} takes from its first parameter.`;
    const remedy = 'Add the missing deps, or a default for what is optional.';
    return [warning('MISSING_DEP', node, 'deps', `${text}\n${remedy}`)];
  }
  if (given <= pattern.capacity) return [];
  const text = `${labelOf(node)} has a list of ${count(given, 'dep')}, but ${calledName(node)} declares ${count(pattern.capacity, 'parameter')} and destructures the first.`;
  const names = pattern.required.length ? pattern.required : ['name'];
  const remedy = `To pass one object, give the deps by name: { ${names.map((name) => `${nameOf(name)}: <key>`).join(', ')} }`;
  return [warning('EXTRA_ARGUMENT', node, 'deps', `${text}\n${remedy}`)];
}

function missingMethods(node: Node, redact: Redact): Finding[] {
  if (node.kind !== 'class' || isNamedConstructor(node)) return [];
  const classes = lineageOf(node.target as Target);
  return (['init', 'dispose'] as const).flatMap((option) => {
    const method = node.settings[option];
    if (typeof method !== 'string' || classes.some((Class) => mayHave(Class, method))) return [];
    const known = classes.flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
    const text = `${labelOf(node)} has ${quote(redact(method))} for "${option}", but ${nameOf(node.target)} has no such method.`;
    return classes.length ? warning('MISSING_METHOD', node, option, text + didYouMean(method, known)) : [];
  });
}

/** A method may also be a field, or be assigned in the constructor, which only the source shows. */
function mayHave(Class: Target, method: string): boolean {
  const words: string[] = sourceOf(Class).match(/(?:\bthis\.|\.)?[\p{ID_Continue}$]+/gu) ?? [];
  return (
    Object.hasOwn(Class.prototype!, method) || words.includes(method) || words.includes(`this.${method}`)
  );
}

/** A class with no constructor of its own declares what its parent does. Built-in parents don't count. */
function constructorOf(target: Target): Target {
  for (const Class of lineageOf(target)) {
    const source = sourceOf(Class);
    if (!source.startsWith('class')) break;
    if (/\bconstructor\s*\(/.test(source)) return Class;
  }
  return target;
}

/** The class and its parents, by their prototypes, which `util.inherits` sets too. */
function lineageOf(target: Target): Target[] {
  const classes: Target[] = [];
  for (
    let level = target.prototype;
    level && level !== Object.prototype;
    level = Object.getPrototypeOf(level)
  ) {
    const Class = level === target.prototype ? target : level.constructor;
    classes.push(Class.prototype === level ? Class : { length: 0, prototype: level });
  }
  return classes;
}

function sourceOf(target: Target): string {
  return typeof target === 'function' ? Function.prototype.toString.call(target) : '';
}
