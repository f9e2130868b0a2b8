// Turns definitions into nodes. Their deps are linked afterwards, once every key is known.
import { input } from '../definitions/builders.js';
import { originalOf } from '../definitions/factory-only.js';
import { form, KIND, kindOf, NO_OPTIONS, type Form, type Options } from '../definitions/model.js';
import { MAX_LAYERS } from '../errors/limits.js';
import { didYouMean } from '../errors/suggest.js';
import { messageOf, printable, quote } from '../errors/wording.js';
import { isPlain } from '../params/fields.js';
import { Validator, type Schema } from '../params/validator.js';
import { declarationsOf, isClass, isConstructor, staticsOf } from './classes.js';
import { addConstructors } from './constructors.js';
import { append, Graph } from './graph.js';
import { labelOf, type EntryKind, type Node, type Settings } from './node.js';
import { checkOptions, isTextKeyed } from './options.js';
import { clash, type Contribution } from './sources.js';

const ENTRY_KINDS: readonly unknown[] = ['class', 'factory', 'value', 'ref', 'select', 'input'];

export function isDefinition(value: unknown): value is Form {
  return ENTRY_KINDS.includes(kindOf(value));
}

/**
 * Fills `node` in from a definition or a bare class. It stays `missing` if that is malformed.
 * @param replaced the entry whose class key, tags and lifetime it keeps
 */
export function define(graph: Graph, node: Node, definition: unknown, replaced?: Contribution): void {
  if (definition === input) return graph.invalid(node, 'is the function input. Call it: input().');
  const given = typeof definition === 'function' ? form('class', definition) : definition;
  if (!isDefinition(given)) {
    const kind = kindOf(given);
    const remedy = given === undefined ? 'Is that a circular import?' : 'For a plain value, use value().';
    const what = kind
      ? `${kind}(), not a definition.`
      : `${quote(given)}, not a class or a definition. ${remedy}`;
    return graph.invalid(node, `is ${what}`);
  }
  node.locate = given.locate ?? node.locate;
  node.unusable = given.unusable;
  try {
    read(graph, node, given, replaced);
  } catch (error) {
    node.kind = 'missing';
    node.settings = NO_OPTIONS;
    graph.invalid(node, `could not be read: ${printable(messageOf(error))}`);
  }
}

function read(graph: Graph, node: Node, given: Form, replaced: Contribution | undefined): void {
  const kind = given[KIND] as Exclude<EntryKind, 'missing'>;
  const { target } = given;
  const complain = (text: string, at?: readonly PropertyKey[]): void => graph.invalid(node, text, at);
  let settings: Settings = checkOptions(kind, given.options, complain);

  if (kind === 'class') {
    if (!isConstructor(target)) {
      if (typeof target === 'function') return complain('is a function, not a class. Use factory().');
      return complain(
        `has ${quote(target)} for its class.${target === undefined ? ' Is that a circular import?' : ''}`,
      );
    }
    const statics = staticsOf(target);
    const declared = declarationsOf(target, settings as Options);
    if (statics || declared) {
      settings = {
        ...checkOptions(kind, statics, complain),
        ...checkOptions(kind, declared?.options, complain),
        ...settings,
        fields: declared?.fields.length ? declared.fields : undefined,
      };
    }
  } else if (kind === 'factory') {
    if (typeof target !== 'function') return complain(`has ${quote(target)} for its function.`);
    if (isClass(target)) {
      return complain(`has the class ${quote(target)} for its function. Use provide().`);
    }
  } else if (kind === 'input') {
    if (node.key === undefined) return complain('is an input, which needs a key of its own.');
    graph.inputs.set(node.key, node);
  }
  if (replaced) settings = inherit(graph, node, settings, replaced);

  node.kind = kind;
  node.target = kind === 'class' ? originalOf(target) : target;
  configure(graph, node, settings);
  if (!graph.linking) {
    if (settings.tags) for (const tag of settings.tags) append(graph.tagged, tag, node);
    if (settings.as) append(graph.answering, settings.as, node);
    if (settings.base) append(graph.answering, settings.base, node);
  } else if (given.options?.tags ?? given.options?.as) {
    complain('is written inline, where "tags" and "as" have no effect. Register it under a key.');
  }
  if (kind === 'class' && node.key !== undefined && !node.parent && !replaced) node.classKey = target;

  if (kind === 'select') {
    if (isPlain(given.options) && given.options.cases === undefined) complain('has no "cases".');
    node.cases = new Map();
    addCases(graph, node, { definition: settings.cases ?? {}, origin: 'its own cases' });
    if ('fallback' in settings) node.fallback = addCase(graph, node, 'the fallback', settings.fallback);
  } else if (settings.constructors || settings.via !== undefined) {
    addConstructors(graph, node);
  }
}

/** Applies checked options to a node. */
export function configure(graph: Graph, node: Node, settings: Settings): void {
  const { lifetime = 'transient', schema } = settings;
  node.settings = settings;
  node.validator = schema ? new Validator(schema as Schema) : undefined;
  node.flyweight = undefined;
  if (node.kind === 'value') node.lifetime = 'singleton';
  else if (node.kind === 'input') node.lifetime = 'scoped';
  else if (node.kind === 'select') node.lifetime = 'transient';
  else if (typeof lifetime === 'string') node.lifetime = lifetime as Node['lifetime'];
  else {
    const complain = (text: string): void => graph.invalid(node, text, ['lifetime']);
    node.lifetime = 'flyweight';
    node.flyweight = checkOptions('flyweight', (lifetime as Form).options, complain);
    if (node.flyweight.weak && settings.dispose) {
      complain('is a weak flyweight, which is never disposed, yet has "dispose".');
    }
  }
}

/** Reads the replaced entry in a graph of its own, and takes over its class keys, tags and lifetime. */
function inherit(graph: Graph, node: Node, settings: Settings, replaced: Contribution): Settings {
  const scratch = new Graph(graph.sources);
  const old = scratch.add('missing', node.key);
  define(scratch, old, replaced.definition, replaced.replaced);
  node.classKey = old.classKey;
  for (const [key, nodes] of scratch.answering) if (nodes.includes(old)) append(graph.answering, key, node);
  return {
    lifetime: old.flyweight ? old.settings.lifetime : old.lifetime,
    ...settings,
    tags: [...new Set([...(old.settings.tags ?? []), ...(settings.tags ?? [])])],
  };
}

/** Adds a selector's own cases, or a plugin's. */
export function addCases(graph: Graph, select: Node, source: Contribution): void {
  const { definition: cases, origin, plugin } = source;
  if (!isTextKeyed(cases)) {
    return graph.invalid(
      select,
      `got ${quote(cases)} from ${origin}, not an object of cases with text for their names.`,
    );
  }
  for (const [name, definition] of Object.entries(cases as object)) {
    const role = `case ${quote(name)}`;
    const first = select.cases!.get(name);
    if (first) {
      const origin = first.plugin === undefined ? 'the registry' : `plugin ${quote(first.plugin)}`;
      const rival = { definition: undefined, origin, plugin: first.plugin, locate: first.locate };
      const { key } = select.entry;
      clash(graph, `${role} of ${quote(key)}`, key!, rival, source);
    } else {
      select.cases!.set(name, addCase(graph, select, role, definition, plugin));
    }
  }
}

function addCase(graph: Graph, select: Node, role: string, definition: unknown, plugin?: string): Node {
  const node = graph.add('missing', undefined, select, role);
  node.onDemand = true;
  node.plugin = plugin ?? select.plugin;
  const { reading } = graph;
  if (reading.has(definition) || reading.size >= MAX_LAYERS) {
    const text = `${labelOf(node.entry)} has selectors inside each other more than ${MAX_LAYERS} deep.`;
    graph.problems.push({ code: 'LIMIT_EXCEEDED', node, text });
    return node;
  }
  reading.add(definition);
  define(graph, node, definition);
  reading.delete(definition);
  return node;
}

/** Run once the plugins' cases are in, since the default may be one of them. */
export function checkDefault(graph: Graph, node: Node): void {
  const { settings, cases } = node;
  const name = settings.default;
  if (name === undefined || (typeof name !== 'object' && cases!.has(String(name)))) return;
  const shown = graph.redact(quote(name));
  graph.invalid(node, `has ${shown} for "default", which is not a case.${didYouMean(name, cases!.keys())}`, [
    'default',
  ]);
}
