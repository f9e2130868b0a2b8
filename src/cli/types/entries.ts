// The type of each entry. It points at the app's own classes and schemas, so it follows them as they change.
import { namedCase, Route } from '../../binding/route.js';
import { comesFromVariable, lifetimeVaries, variableNaming } from '../../config/loading/from-variable.js';
import { boundStepsFrom, building } from '../../config/params/destination.js';
import {
  builds,
  byOf,
  hasOneInstance,
  isAlias,
  isNamedConstructor,
  unwrapped,
  type Node,
} from '../../graph/node.js';
import { fieldOf, isObject, isPlain } from '../../params/fields.js';
import type { App } from '../app.js';
import { isViaKey } from '../outline.js';
import { boundNames, fixedTags } from './as-written.js';
import { FromCode } from './from-code.js';
import { block, inline, literal, union, type Members, type ModuleText } from './module-text.js';

export function servicesType(app: App, output: ModuleText): string {
  const entries = new EntryTypes(app, output);
  const members = app.graph.keys().flatMap((key): Members => {
    const type = typeof key === 'string' && entries.ofEntry(key);
    return type ? [[key, type]] : [];
  });
  return `export interface Services ${block(members)}`;
}

class EntryTypes {
  readonly #code: FromCode;

  constructor(
    readonly app: App,
    readonly output: ModuleText,
  ) {
    this.#code = new FromCode(app.code, output);
  }

  /** `undefined` for a named constructor that its entry's own type already declares. */
  ofEntry(key: string): string | undefined {
    const node = this.app.graph.entries.get(key)!;
    if (node.parent && this.#code.entry(node.parent)) return undefined;
    const declared = this.#code.entry(node);
    if (!declared) return this.#of(node);
    const added = [...(node.cases ?? [])].filter(([, { plugin }]) => plugin !== node.plugin);
    const fromPlugins = added.flatMap(([name, node]): Members => {
      const type = this.#code.case(node, name);
      return type ? [[name, type]] : [];
    });
    if (!fromPlugins.length) return declared;
    const member = (name: string): string => this.output.helper('Member', declared, literal(name));
    return this.output.library(
      'Selector',
      `${member('~cases')} & ${block(fromPlugins)}`,
      member('~by'),
      member('~details'),
    );
  }

  #of(outer: Node, tags = fixedTags(this.app, outer)): string {
    const node = unwrapped(outer);
    const { output } = this;
    const { convert, schema } = node.settings;
    const details: Members = tags.length ? [['tags', union(tags.map(literal))]] : [];
    const definition = (result: string, params: string, more: Members = []): string => {
      const all = [...more, ...details];
      return output.library('Definition', result, params, ...(all.length ? [inline(all)] : []));
    };

    if (node.cases) return this.#selector(node, details, sourceOf(outer));
    if (node.kind === 'missing' || variableNaming(this.app, node)) return definition('unknown', 'unknown');
    const checkedBy = this.app.schemaOfValue(outer);
    const schemaVaries = comesFromVariable(this.app, node, ['schema']);
    const varies = lifetimeVaries(this.app, outer);
    const takesNone = hasOneInstance(outer) && !varies;
    if (checkedBy || (schemaVaries && node.kind === 'value')) {
      const type = this.#exported(node, 'schema', checkedBy);
      return definition(type ? output.helper('Output', type) : 'unknown', 'undefined');
    }
    if (node.kind === 'value') return definition(this.#value(node), 'undefined');
    if (node.kind === 'input') {
      const type = this.#exported(node, 'schema', schema);
      const side = (name: 'Input' | 'Output'): string => (type ? output.helper(name, type) : 'unknown');
      return definition(side('Output'), 'undefined', [['input', side('Input')]]);
    }
    if (node.kind === 'ref' && !convert) {
      if (isViaKey(node)) return this.#of(node.parent!, []);
      const key = this.#keyOfTarget(node);
      const params = takesNone ? 'undefined' : 'unknown';
      if (key === undefined) return definition('unknown', params);
      return definition('unknown', params, [
        ['ref', literal(key)],
        ['bound', this.#boundParams(node, sourceOf(outer))],
      ]);
    }
    const result = this.#result(convert ? unwrapped(node.parent!) : node);
    if (takesNone) return definition(result, 'undefined');
    if (schemaVaries) return definition(result, 'unknown');
    const params = this.#params(node, sourceOf(outer));
    // This detail tells the container's types that no schema guards the params, so the caller must give params of this type.
    return definition(
      result,
      varies ? `${params} | undefined` : params,
      node.validator ? [] : [['params', literal('caller')]],
    );
  }

  #value(node: Node): string {
    const { target } = node;
    if (!isObject(target) || !this.app.originOf(target)) return shapeOf(target);
    return this.#exported(node, 'export', target) ?? 'unknown';
  }

  /** The text key of the entry that a ref leads to, which it may have named by a class. */
  #keyOfTarget(ref: Node): string | undefined {
    const key = typeof ref.target === 'string' ? ref.target : this.app.graph.find(ref.target)?.key;
    return typeof key === 'string' ? key : undefined;
  }

  #selector(select: Node, details: Members, from: Node | undefined): string {
    const by = this.#fieldOf(select);
    const { default: preset, params } = select.settings;
    const cases = Array.from(select.cases!, ([name, node]) => [name, this.#case(node, name)] as const);
    const all = [...details];
    if (preset !== undefined) {
      const names = comesFromVariable(this.app, select, ['default'])
        ? select.cases!.keys()
        : [String(preset)];
      all.push(['default', union(Array.from(names, literal))]);
    }
    if (select.fallback) all.push(['fallback', this.#of(select.fallback)]);
    if (params !== undefined || from) all.push(['bound', this.#boundParams(select, from)]);
    const field = by === undefined ? 'unknown' : literal(by);
    return this.output.library(
      'Selector',
      cases.length ? block(cases) : inline([]),
      field,
      ...(all.length ? [inline(all)] : []),
    );
  }

  #case(node: Node, name: string): string {
    const declared = node.plugin !== node.parent?.plugin && this.#code.case(node, name);
    // Only a file gives a case a place, and then its options lie over the plugin's.
    const isChanged = node.locate && (builds(unwrapped(node)) || node.kind === 'ref');
    return declared && !isChanged ? declared : this.#of(node);
  }

  /** The field that a selector chooses by, unless `by` is a function or comes from a variable. */
  #fieldOf(select: Node): string | undefined {
    const by = byOf(select);
    return typeof by === 'string' && !comesFromVariable(this.app, select, ['by']) ? by : undefined;
  }

  /** The selectors that params may reach from a step, whatever the variables hold. */
  #selectorsFrom(start: Route): Node[] {
    return boundStepsFrom(start, (step) =>
      variableNaming(this.app, step.node) ? [] : step.onward((target) => isAlias(unwrapped(target))),
    ).flatMap(({ step, node }) => (step === 'choose' ? node : []));
  }

  /** The type of the export that one of the node's options names. */
  #exported(node: Node, option: string, value: unknown): string | undefined {
    const origin = this.app.originOf(value);
    return origin && !comesFromVariable(this.app, node, [option]) ? this.output.typeOf(origin) : undefined;
  }

  /** The type of the node's class or factory, which a named constructor has from its entry. */
  #target(node: Node): string | undefined {
    const entry = isNamedConstructor(node) ? node.parent! : node;
    const { class: Class } = this.#code.underOptions(entry);
    if (!Class) return this.#exported(entry, node.kind, node.target);
    // A plugin without types has no class there.
    const untyped = '{ readonly prototype: unknown } & Record<string, unknown>';
    return `(${Class} extends { readonly prototype: object } ? ${Class} : ${untyped})`;
  }

  /** The type of what the node calls. */
  #called(node: Node): string | undefined {
    const { via, convert } = node.settings;
    if (convert) return this.#exported(node, 'convert', convert);
    if (via === undefined) return this.#target(node);
    const type = comesFromVariable(this.app, node, ['via']) ? undefined : this.#target(node);
    return type && `(${type})[${literal(via)}]`;
  }

  #result(node: Node): string {
    const { output } = this;
    const { definition } = this.#code.underOptions(node);
    if (definition) return output.helper('Member', definition, literal('~result'));
    const target = this.#target(node);
    if (!target) return 'unknown';
    if (node.kind === 'factory') return output.helper('Returned', target);
    const instance = output.helper('Instance', target);
    const method = node.settings.via !== undefined && this.#called(node);
    return method ? output.helper('Made', output.helper('Returned', method), instance) : instance;
  }

  /** @param from its `paramsFrom` */
  #params(node: Node, from: Node | undefined): string {
    const { output } = this;
    const { params } = node.settings;
    const taken = this.#taken(node);
    if (taken === undefined) return 'unknown';
    if (from && from.kind !== 'record')
      return `${output.helper('Unbound', taken, 'PropertyKey')} | undefined`;
    if (params === undefined && !from)
      return node.validator || node.readers.length ? output.helper('Omissible', taken) : taken;
    if (!isPlain(params) && !from) return `${taken} | undefined`;
    const names = [...boundNames(this.app, node), ...(from?.target.map(String) ?? [])];
    return output.helper('Omissible', output.helper('Unbound', taken, union(names.map(literal))));
  }

  /** The params that the node takes before any are bound, where a type can name them. */
  #taken(node: Node): string | undefined {
    const { output } = this;
    const { schema, fields = [] } = node.settings;
    const { definition } = this.#code.underOptions(node);
    const named = schema && this.app.originOf(schema);
    if (definition && !named) return output.helper('Member', definition, literal('~params'));
    if (schema) {
      const owner = fieldOf(node.target, 'schema') === schema && this.#target(node);
      const type = owner ? `(${owner})['schema']` : this.#exported(node, 'schema', schema);
      return type && output.helper('Input', type);
    }
    const called = this.#called(node);
    if (!called) return undefined;
    const argument = (index: number): string => output.helper('Argument', called, String(index));
    if (!node.readers.length) return argument(node.deps.length - fields.length);
    const read = node.readers.map((reader) => {
      const name = literal(String(reader.target));
      const index = node.deps.indexOf(reader);
      if (reader.kind === 'nested') return `{ ${name}?: unknown }`;
      const type =
        index < 0
          ? `(${argument(0)} & Record<string, unknown>)[${literal(nameInRecord(node, reader))}]`
          : argument(index);
      return output.helper('Field', name, type);
    });
    return read.join(' & ');
  }

  /** Only the names of bound params matter to types, and the values that name a case whatever the variables hold. */
  #boundParams(node: Node, from: Node | undefined): string {
    const { params } = node.settings;
    const start = building(new Route(node));
    const selectors = this.#selectorsFrom(start);
    const choice = (field: string | undefined, value: unknown): string | undefined => {
      const readers = selectors.filter((select) => field === undefined || this.#fieldOf(select) === field);
      if (!readers.length) return undefined;
      const isCase = readers.some((select) => namedCase(select, value));
      const path = field === undefined ? ['params'] : ['params', field];
      return isCase && !comesFromVariable(this.app, node, path) ? literal(String(value)) : 'string';
    };
    if (!from && !isPlain(params))
      return params === undefined ? 'undefined' : (choice(undefined, params) ?? 'unknown');
    const written = start.bound;
    const names = new Set([...boundNames(this.app, node), ...Object.keys(isPlain(written) ? written : {})]);
    const fields = new Map(
      Array.from(names, (name) => [name, choice(name, fieldOf(written, name)) ?? 'unknown']),
    );
    if (!from) return inline([...fields]);

    // A source lies over the params, and may name any case.
    const choosing = selectors.flatMap((select) => this.#fieldOf(select) ?? []);
    for (const name of from.kind === 'record' ? from.target.map(String) : choosing)
      fields.set(name, choosing.includes(name) ? 'string' : 'unknown');
    return from.kind === 'record' ? inline([...fields]) : `${inline([...fields])} & Record<string, unknown>`;
  }
}

/** An entry's `paramsFrom`, which a wrap may have taken over. */
function sourceOf(outer: Node): Node | undefined {
  return outer.paramsSource ?? (outer.kind === 'wrap' ? sourceOf(outer.inner) : undefined);
}

function nameInRecord({ deps: [record] }: Node, dep: Node): string {
  return record?.kind === 'record' ? String(record.target[record.deps.indexOf(dep)]) : '';
}

/** The type of a file's data. It is never a literal, which could give a variable's value away. */
function shapeOf(data: unknown): string {
  if (Array.isArray(data)) return data.length ? `Array<${union(data.map(shapeOf))}>` : 'unknown[]';
  if (isPlain(data)) return inline(Object.entries(data).map(([name, member]) => [name, shapeOf(member)]));
  return data === null
    ? 'null'
    : ['string', 'number', 'boolean'].includes(typeof data)
      ? typeof data
      : 'unknown';
}
