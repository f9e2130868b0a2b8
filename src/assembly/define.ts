// Turns definitions into nodes. Their deps are linked afterwards, once every key is known.
import { input } from '../definitions/builders.js';
import { originalOf } from '../definitions/factory-only.js';
import { form, KIND, kindOf, NO_OPTIONS, type Form, type Options } from '../definitions/model.js';
import { messageOf, printable, quote } from '../errors/wording.js';
import { declarationsOf, isClass, isConstructor, staticsOf } from '../graph/classes.js';
import { Graph } from '../graph/graph.js';
import { become, type EntryKind, type Node, type Settings } from '../graph/node.js';
import type { Contribution } from '../graph/spec.js';
import { append } from '../graph/walk.js';
import { addOwnCases } from './cases.js';
import { configure } from './configure.js';
import { addConstructors } from './constructors.js';
import { isDefinition } from './listing.js';
import { checkOptions } from './options.js';

/**
 * Fills `node` in from a definition or a bare class. The node stays `missing` if the definition is malformed.
 * @param replaced the entry whose class key, tags and lifetime the node inherits
 */
export function define(graph: Graph, node: Node, definition: unknown, replaced?: Contribution): void {
  const given =
    typeof definition === 'function' && definition !== input ? form('class', definition) : definition;
  if (!isDefinition(given)) return graph.invalid(node, whyNoDefinition(given));
  node.locate = given.locate ?? node.locate;
  node.unusable = given.unusable as Node['unusable'];
  try {
    read(graph, node, given, replaced);
  } catch (error) {
    become(node, 'missing', undefined);
    node.settings = NO_OPTIONS;
    graph.invalid(node, `could not be read: ${printable(messageOf(error))}`);
  }
}

function whyNoDefinition(given: unknown): string {
  if (given === input) return 'is the function input. Call it: input().';
  const kind = kindOf(given);
  if (kind) return `is ${kind}(), not a definition.`;
  const remedy = given === undefined ? 'Is that a circular import?' : 'For a plain value, use value().';
  return `is ${quote(given)}, not a class or a definition. ${remedy}`;
}

function read(graph: Graph, node: Node, given: Form, replaced: Contribution | undefined): void {
  const kind = given[KIND] as Exclude<EntryKind, 'missing' | 'wrap'>;
  const { target, options } = given;
  let settings: Settings = checkOptions(kind, options, node, graph.invalid);
  if (kind === 'class' && isConstructor(target)) {
    settings = withDeclared(graph, node, target, settings);
    if (node.key !== undefined && !node.parent) node.classKey = target;
  } else {
    const fault = whyUnusable(node, kind, target);
    if (fault) return graph.invalid(node, fault);
    if (kind === 'input') graph.inputs.set(node.key!, node);
  }
  if (replaced) settings = inherit(graph, node, settings, replaced);

  become(node, kind, kind === 'class' ? originalOf(target) : target);
  configure(graph, node, settings);
  if ((settings.start ?? settings.stop ?? settings.eager) !== undefined) checkStartAndStop(graph, node);
  if (settings.tags ?? settings.as ?? settings.base) enrol(graph, node, options);
  if (node.kind === 'select') addOwnCases(graph, node, options, define);
  else if (node.kind === 'class' && (settings.constructors || settings.via !== undefined))
    addConstructors(graph, node);
}

function checkStartAndStop(graph: Graph, node: Node): void {
  const { settings, lifetime } = node;
  const option = (['start', 'stop', 'eager'] as const).find((name) => settings[name] !== undefined)!;
  if (lifetime !== 'singleton')
    graph.invalid(
      node,
      `has "${option}", which is for a singleton. Make it one, or use "init" and "dispose".`,
      [option],
    );
  else if (settings.start !== undefined && settings.eager === false)
    graph.invalid(node, 'has "start", so it must be built by then. Leave out eager: false.', ['eager']);
}

/** What is wrong with a definition that has no class to build, if anything. */
function whyUnusable(node: Node, kind: EntryKind, target: unknown): string | undefined {
  const callable = typeof target === 'function';
  if (kind === 'class') {
    if (callable) return 'is a function, not a class. Use factory().';
    return `has ${quote(target)} for its class.${target === undefined ? ' Is that a circular import?' : ''}`;
  }
  if (kind === 'factory' && !callable) return `has ${quote(target)} for its function.`;
  if (kind === 'factory' && isClass(target))
    return `has the class ${quote(target)} for its function. Use provide().`;
  return kind === 'input' && (node.key === undefined || node.token)
    ? 'is an input, which needs a key of its own.'
    : undefined;
}

/** Merges the options over the class's statics and decorators. */
function withDeclared(graph: Graph, node: Node, target: unknown, settings: Settings): Settings {
  const statics = staticsOf(target);
  const declared = declarationsOf(target, settings as Options);
  if (!statics && !declared) return settings;
  node.declared =
    settings.lifetime === undefined && declared?.options.lifetime === 'singleton' ? 'singleton' : true;
  return {
    ...checkOptions('class', statics, node, graph.invalid),
    ...checkOptions('class', declared?.options, node, graph.invalid),
    ...settings,
    fields: declared?.fields.length ? declared.fields : undefined,
  };
}

/** Lists a node under its tags, and under the classes in its `as` and `base`. */
function enrol(graph: Graph, node: Node, options: Options | undefined): void {
  const { tags = [], as, base } = node.settings;
  if (!graph.linking) {
    for (const tag of tags) append(graph.tagged, tag, node);
    for (const key of [as, base]) if (key) append(graph.answering, key, node);
  } else if (options?.tags ?? options?.as) {
    graph.invalid(node, 'is written inline, where "tags" and "as" have no effect. Register it under a key.');
  }
}

/** Defines the replaced entry in a scratch graph, and inherits its class keys, tags and lifetime. */
function inherit(graph: Graph, node: Node, settings: Settings, replaced: Contribution): Settings {
  const scratch = new Graph(graph.spec);
  const old = scratch.add(node.key);
  define(scratch, old, replaced.definition, replaced.replaced);
  node.classKey = old.classKey;
  for (const [key, nodes] of scratch.answering) if (nodes.includes(old)) append(graph.answering, key, node);
  return {
    lifetime: old.flyweight ? old.settings.lifetime : old.lifetime,
    ...settings,
    tags: [...new Set([...(old.settings.tags ?? []), ...(settings.tags ?? [])])],
  };
}
