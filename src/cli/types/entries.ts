// The type of each entry. It points at the app's own classes and schemas, so it follows them as they change.
import { expand } from '../../binding/route.js';
import { mayGive } from '../../config/params/destination.js';
import { comesFromVariable } from '../../config/loading/from-variable.js';
import { byOf, hasOneInstance, routesOf, unwrapped, type Node } from '../../graph/node.js';
import { isObject, isPlain, type Fields } from '../../params/fields.js';
import type { App } from '../app.js';
import { isNamedConstructor, isViaKey } from '../outline.js';
import { FromCode } from './from-code.js';
import { block, inline, literal, union, type Members, type Source } from './source.js';

export function servicesType(app: App, source: Source): string {
  const entries = new EntryTypes(app, source);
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
    readonly source: Source,
  ) {
    this.#code = new FromCode(app.code, source);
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
    const member = (name: string): string => this.source.helper('Member', declared, literal(name));
    return this.source.library(
      'Selector',
      `${member('~cases')} & ${block(fromPlugins)}`,
      member('~by'),
      member('~details'),
    );
  }

  #of(outer: Node, tags = outer.settings.tags ?? []): string {
    const node = unwrapped(outer);
    const { source } = this;
    const { convert, schema } = node.settings;
    const names = tags.flatMap((tag, index) =>
      typeof tag === 'string' && !comesFromVariable(this.app, outer, ['tags', index]) ? tag : [],
    );
    const details: Members = names.length ? [['tags', union(names.map(literal))]] : [];
    const definition = (result: string, params: string, more: Members = []): string => {
      const all = [...more, ...details];
      return source.library('Definition', result, params, ...(all.length ? [inline(all)] : []));
    };

    if (node.cases) return this.#selector(node, details, sourceOf(outer));
    if (node.kind === 'missing') return source.library('Definition');
    const checkedBy = this.app.schemaOfValue(node);
    if (checkedBy) {
      const type = this.#exported(node, 'schema', checkedBy);
      return definition(type ? source.helper('Output', type) : 'unknown', 'undefined');
    }
    if (node.kind === 'value') return definition(this.#value(node), 'undefined');
    if (node.kind === 'input') {
      const type = this.#exported(node, 'schema', schema);
      const side = (name: 'Input' | 'Output'): string => (type ? source.helper(name, type) : 'unknown');
      return definition(side('Output'), 'undefined', [['input', side('Input')]]);
    }
    if (node.kind === 'ref' && !convert) {
      if (isViaKey(node)) return this.#of(node.parent!, []);
      const key = this.#keyOfTarget(node);
      const params = hasOneInstance(outer) ? 'undefined' : 'unknown';
      if (key === undefined) return definition('unknown', params);
      return definition('unknown', params, [
        ['ref', literal(key)],
        ['bound', this.#boundParams(node, sourceOf(outer))],
      ]);
    }
    const result = this.#result(convert ? unwrapped(node.parent!) : node);
    if (hasOneInstance(outer)) return definition(result, 'undefined');
    // This detail tells the container's types that no schema guards the params, so `unknown` won't do.
    return definition(
      result,
      this.#params(node, sourceOf(outer)),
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
    if (comesFromVariable(this.app, ref, ['ref'])) return undefined;
    const key = typeof ref.target === 'string' ? ref.target : this.app.graph.find(ref.target)?.key;
    return typeof key === 'string' ? key : undefined;
  }

  #selector(select: Node, details: Members, from: Node | undefined): string {
    const by = byOf(select);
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
    const field = typeof by === 'string' ? literal(by) : 'unknown';
    return this.source.library(
      'Selector',
      cases.length ? block(cases) : inline([]),
      field,
      ...(all.length ? [inline(all)] : []),
    );
  }

  #case(node: Node, name: string): string {
    return (node.plugin !== node.parent?.plugin && this.#code.case(node, name)) || this.#of(node);
  }

  /** The type of the export that one of the node's options names. */
  #exported(node: Node, option: string, value: unknown): string | undefined {
    const origin = this.app.originOf(value);
    return origin && !comesFromVariable(this.app, node, [option]) ? this.source.typeOf(origin) : undefined;
  }

  /** The type of the node's class or factory, which a named constructor has from its entry. */
  #target(node: Node): string | undefined {
    const entry = isNamedConstructor(node) ? node.parent! : node;
    return this.#exported(entry, node.kind, node.target);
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
    const { source } = this;
    const target = this.#target(node);
    if (!target) return 'unknown';
    if (node.kind === 'factory') return source.helper('Returned', target);
    const instance = source.helper('Instance', target);
    const method = node.settings.via !== undefined && this.#called(node);
    return method ? source.helper('Made', source.helper('Returned', method), instance) : instance;
  }

  /** @param from its `paramsFrom` */
  #params(node: Node, from: Node | undefined): string {
    const { source } = this;
    const { params } = node.settings;
    const taken = this.#taken(node);
    if (taken === undefined) return 'unknown';
    if (from && from.kind !== 'record')
      return `${source.helper('Unbound', taken, 'PropertyKey')} | undefined`;
    if (params === undefined && !from)
      return node.validator || node.readers.length ? source.helper('Omissible', taken) : taken;
    if (!isPlain(params) && !from) return `${taken} | undefined`;
    const names = [...Object.keys(params ?? {}), ...((from?.target ?? []) as string[])];
    return source.helper('Omissible', source.helper('Unbound', taken, union(names.map(literal))));
  }

  /** The params that the node takes before any are bound, where a type can name them. */
  #taken(node: Node): string | undefined {
    const { source } = this;
    const { schema, fields = [] } = node.settings;
    if (schema) {
      const owner = (node.target as Fields | undefined)?.schema === schema && this.#target(node);
      const type = owner ? `(${owner})['schema']` : this.#exported(node, 'schema', schema);
      return type && source.helper('Input', type);
    }
    const called = this.#called(node);
    if (!called) return undefined;
    const argument = (index: number): string => source.helper('Argument', called, String(index));
    if (!node.readers.length) return argument(node.deps.length - fields.length);
    const read = node.readers.map((reader) => {
      const name = literal(String(reader.target));
      const index = node.deps.indexOf(reader);
      if (reader.kind === 'nested') return `{ ${name}?: unknown }`;
      const type =
        index < 0
          ? `(${argument(0)} & Record<string, unknown>)[${literal(nameInRecord(node, reader))}]`
          : argument(index);
      return source.helper('Field', name, type);
    });
    return read.join(' & ');
  }

  /** Only the names of bound params matter to types, and the values that name a case for good. */
  #boundParams(node: Node, from: Node | undefined): string {
    const { params } = node.settings;
    const selectors = selectorsFrom(node);
    const choice = (field: string | undefined, value: unknown): string | undefined => {
      const readers = selectors.filter((select) => field === undefined || byOf(select) === field);
      if (!readers.length) return undefined;
      const isCase = readers.some(({ cases }) => cases!.has(String(value)));
      const path = field === undefined ? ['params'] : ['params', field];
      return isCase && !comesFromVariable(this.app, node, path) ? literal(String(value)) : 'string';
    };
    if (!from && !isPlain(params))
      return params === undefined ? 'undefined' : (choice(undefined, params) ?? 'unknown');
    const written = expand(node, params);
    const fields = new Map(
      Object.entries(isPlain(written) ? written : {}).map(([field, value]) => [
        field,
        choice(field, value) ?? 'unknown',
      ]),
    );
    if (!from) return inline([...fields]);

    // A source lies over the params, and may name any case.
    if (from.kind === 'record') for (const name of from.target as string[]) fields.set(name, 'unknown');
    for (const by of selectors.map(byOf))
      if (typeof by === 'string' && mayGive(from, by)) fields.set(by, 'string');
    return from.kind === 'record' ? inline([...fields]) : `${inline([...fields])} & Record<string, unknown>`;
  }
}

/** An entry's `paramsFrom`, which a wrap may have taken over. */
function sourceOf(outer: Node): Node | undefined {
  return outer.paramsSource ?? (outer.kind === 'factory' && outer.inner ? sourceOf(outer.inner) : undefined);
}

function selectorsFrom(start: Node): Node[] {
  const reached = new Set([start]);
  for (const node of reached) for (const next of routesOf(node)) reached.add(next);
  return [...reached].filter(({ cases }) => cases);
}

function nameInRecord({ deps: [record] }: Node, dep: Node): string {
  return String((record!.target as unknown[])[record!.deps.indexOf(dep)]);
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
