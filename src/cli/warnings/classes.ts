// Warns of classes and factories that seem not to fit their entries. Only building them could prove it.
import { bindingsOf } from '../../binding/bindings.js';
import { doubledSingletons, unstatedDeps } from '../../checks/strict.js';
import { comesFromVariable } from '../../config/loading/from-variable.js';
import { hasDefault, listOf, splitAtCommas } from '../../decorators/parameters.js';
import { didYouMean } from '../../errors/suggest.js';
import { count, nameOf, quote, quoteAll } from '../../errors/wording.js';
import { declaredParameters, isClass, methodOf } from '../../graph/classes.js';
import { leadsTo, ONWARD } from '../../graph/edges.js';
import type { Problem, Redact } from '../../graph/fault.js';
import type { Graph } from '../../graph/graph.js';
import { whyMissing } from '../../graph/missing-key.js';
import {
  builds,
  hasOneInstance,
  isNamedConstructor,
  keysOf,
  labelOf,
  type Node,
  type NodeOf,
} from '../../graph/node.js';
import { codeOf, tokensOf } from '../../graph/scanner.js';
import { reachable } from '../../graph/walk.js';
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { isViaKey } from '../outline.js';
import { warning } from './warning.js';

/** A class, or a stand-in for one that its prototype doesn't point back at. */
type Target = object & { readonly prototype?: object };

export function classWarnings(app: App): Finding[] {
  const { graph } = app;
  const handed = handedParams(graph, dealsInParams);
  // A `lazy` function can pass params too, but is no sign that any are meant.
  const mayBeHanded = handedParams(graph, (node) => dealsInParams(node) || node.kind === 'lazy');
  const unstated = new Map(unstatedDeps(graph).map((problem) => [problem.node, problem]));
  const { strict } = graph.spec;
  const argumentsOf = (node: Node): Finding[] => {
    const problem = unstated.get(node);
    // With `strict` it has been reported as a problem.
    if (problem && strict) return [];
    const counted = missingArguments(node, mayBeHanded);
    return counted.length || !problem || handed.has(node)
      ? counted
      : [asWarning('MISSING_ARGUMENT', problem)];
  };
  // With an unset variable for `schema` or `via`, it isn't known what is called, or with which arguments.
  const isUnset = (node: Node): boolean =>
    (['schema', 'via'] as const).some((name) => !node.settings[name] && comesFromVariable(app, node, [name]));
  return [
    ...graph.nodes
      .filter(builds)
      .filter((node) => !node.settings.traits && !isUnset(node))
      .flatMap((node) => [
        ...argumentsOf(node),
        ...misshapenDeps(node),
        ...missingMethods(node, graph.redact),
      ]),
    ...(strict ? [] : doubledSingletons(graph)).map((problem) => asWarning('DOUBLED_SINGLETON', problem)),
    ...unregisteredClasses(graph),
  ];
}

/** What `strict` would refuse, in its words. */
function asWarning(code: string, { node, text, remedy, location }: Problem): Finding {
  return { code, message: `${text as string}\n${remedy}`, path: keysOf([node!.entry]), location };
}

/** Whether a node is set up to take params, or to pass some on. */
function dealsInParams(node: Node): boolean {
  const { settings, paramsSource, cases, flyweight, validator, onDemand, kind } = node;
  if (settings.params !== undefined || kind === 'nested' || (onDemand && !isViaKey(node))) return true;
  return Boolean(paramsSource ?? cases ?? flyweight ?? validator);
}

/** The nodes that get bound params, or that params may reach from one of `starts`. */
function handedParams(graph: Graph, starts: (node: Node) => boolean): Set<Node> {
  const handed = reachable(graph.nodes.filter(starts), (node) =>
    leadsTo(node, ONWARD).filter((next) => !hasOneInstance(next)),
  );
  for (const [node, { params, sources }] of bindingsOf(graph).bound)
    if (params !== undefined || sources?.length) handed.add(node);
  return handed;
}

function missingArguments(node: Node, handed: ReadonlySet<Node>): Finding[] {
  const { via, deps, fields = [] } = node.settings;
  // `deps: []` says that passing nothing is intended.
  if (Array.isArray(deps) && !deps.length && !node.declared) return [];
  const called = via === undefined ? node.target : methodOf(node.target, via);
  const declared = called ? declaredParameters(called) : 0;
  const isWrap = node.kind === 'wrap';
  const appended = !isWrap && !node.readers.length && handed.has(node);
  const given = node.deps.length - fields.length + Number(isWrap) + Number(appended);
  if (declared <= given) return [];

  const mayBeParams = declared === given + 1 && !appended && !node.readers.length;
  const text = `${labelOf(node)} gets ${count(given, 'argument')}, but ${calledName(node)} declares ${count(declared, 'parameter')}.`;
  const remedy = `Add the missing deps${mayBeParams ? ', a schema if the last is the params,' : ''} or a default for what is optional.`;
  return [warning('MISSING_ARGUMENT', node, 'deps', `${text}\n${remedy}`)];
}

/** `@injectable` classes that stand as deps, although a subclass or a namesake is registered. */
function unregisteredClasses(graph: Graph): Finding[] {
  return graph.nodes.flatMap(({ standsFor, parent }) => {
    if (!standsFor || !parent) return [];
    // The error for an unknown class goes on to name a subclass or a namesake, if there is one.
    const { text, hasHint } = whyMissing(graph, standsFor);
    if (!hasHint) return [];
    const message = `${labelOf(parent)} gets a separate ${nameOf(standsFor)}, because that class is @injectable.\n${text as string}`;
    return warning('UNREGISTERED_CLASS', parent, 'deps', message);
  });
}

function calledName({ graph, target, settings: { via } }: Node): string {
  return via === undefined ? nameOf(target) : `${nameOf(target)}.${nameOf(graph.redact(via))}`;
}

/** Deps that don't match a first parameter such as `{ db, user }`. */
function misshapenDeps(node: NodeOf<'class' | 'factory' | 'wrap'>): Finding[] {
  const { via, fields = [] } = node.settings;
  const given = node.deps.length - fields.length;
  // A wrap's first argument is the instance that it wraps.
  if (!given || node.kind === 'wrap') return [];
  const { target } = node;
  const own = node.kind === 'class' ? lineageOf(target) : [target];
  const pattern = destructuringOf(via === undefined ? own : [methodOf(target, via)]);
  if (!pattern) return [];

  const first = node.deps[0]!;
  if (first.kind === 'record') {
    const absent = pattern.required.filter((name) => !first.target.includes(name));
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

interface Destructuring {
  /** The properties that it takes with no default. */
  readonly required: readonly string[];
  /** How many arguments the function can see: `Infinity` with a rest parameter or `arguments`. */
  readonly capacity: number;
}

/**
 * What the first parameter destructures, if it is an object pattern.
 * @param lineage a function alone, or a class and then its parents
 */
function destructuringOf(lineage: readonly unknown[]): Destructuring | undefined {
  const called = lineage.find((target) => !isClass(target) || listOf(target as object));
  const list = typeof called === 'function' ? listOf(called) : undefined;
  const first = list?.written[0];
  if (!list || first?.[0]!.text !== '{') return undefined;
  const required = splitAtCommas(first, 0).flatMap((property) => {
    const { text } = property[0]!;
    if (hasDefault(property) || text === '[' || text === '...' || text.includes('\\')) return [];
    return /^['"]/.test(text) ? text.slice(1, -1) : text;
  });
  return { required: [...new Set(required)], capacity: list.open ? Infinity : list.written.length };
}

function missingMethods(node: Node, redact: Redact): Finding[] {
  if (node.kind !== 'class' || isNamedConstructor(node)) return [];
  const classes = lineageOf(node.target);
  return (['init', 'start', 'stop', 'dispose'] as const).flatMap((option) => {
    const method = node.settings[option];
    if (typeof method !== 'string' || classes.some((Class) => mayHave(Class, method))) return [];
    const known = classes.flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype));
    const text = `${labelOf(node)} has ${quote(redact(method))} for "${option}", but ${nameOf(node.target)} has no such method.`;
    // A suggestion would all but show a variable's value.
    const hint = redact(method) === method ? didYouMean(method, known) : '';
    return classes.length ? warning('MISSING_METHOD', node, option, text + hint) : [];
  });
}

/** A method may also be a field, or be assigned in the constructor, which only the class's code shows. */
function mayHave(Class: Target, method: string): boolean {
  if (Object.hasOwn(Class.prototype!, method)) return true;
  const texts = typeof Class === 'function' ? Array.from(tokensOf(codeOf(Class)), ({ text }) => text) : [];
  return texts.some((text, at) =>
    text === `.${method}`
      ? texts[at - 1] === 'this' || texts[at + 1] === '='
      : // Compilers define a field by its name in a string.
        !text.startsWith('.') && text.split(/[\s'"`,]/).includes(method),
  );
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
    classes.push(Class.prototype === level ? Class : { prototype: level });
  }
  return classes;
}
