// The type of each entry. It points at the app's own classes and schemas, so it follows them as they change.
import { unwrapped } from '../../config/json-schema/unwrapped.js';
import { isHeld, locationOf, routesOf, type Node } from '../../graph/node.js';
import { isPlain, type Fields } from '../../params/fields.js';
import type { App } from '../app.js';
import { isViaKey } from '../outline.js';
import { FromCode } from './from-code.js';
import { block, inline, literal, union, type Members, type Source } from './source.js';

export class EntryTypes {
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
    const part = (name: string): string => this.source.helper('Member', declared, literal(name));
    return this.source.library(
      'Selector',
      `${part('~cases')} & ${block(fromPlugins)}`,
      part('~by'),
      part('~details'),
    );
  }

  #of(outer: Node, tags = outer.settings.tags ?? []): string {
    const node = unwrapped(outer);
    const { source } = this;
    const { convert, schema } = node.settings;
    const names = tags.filter(
      (tag): tag is string => typeof tag === 'string' && this.app.graph.redact(tag) === tag,
    );
    const details: Members = names.length ? [['tags', union(names.map(literal))]] : [];
    const definition = (result: string, params: string, more: Members = []): string => {
      const all = [...more, ...details];
      return source.library('Definition', result, params, ...(all.length ? [inline(all)] : []));
    };

    if (node.cases) return this.#selector(node, details);
    if (node.kind === 'missing') return source.library('Definition');
    if (node.kind === 'value') return definition(shapeOf(node.target), 'undefined');
    if (node.kind === 'input') {
      const type = this.#exported(schema);
      const side = (name: 'Input' | 'Output'): string => (type ? source.helper(name, type) : 'unknown');
      return definition(side('Output'), 'undefined', [['input', side('Input')]]);
    }
    if (node.kind === 'ref' && !convert) {
      if (isViaKey(node)) return this.#of(node.parent!, []);
      if (this.#varies(node, ['ref'], node.target)) return definition('unknown', 'unknown');
      return definition('unknown', 'unknown', [
        ['ref', literal(String(node.target))],
        ['bound', this.#bound(node)],
      ]);
    }
    const result = this.#result(convert ? unwrapped(node.parent!) : node);
    if (isHeld(outer)) return definition(result, 'undefined');
    // This detail tells the container's types that no schema guards the params, so `unknown` won't do.
    return definition(result, this.#params(node), node.validator ? [] : [['params', literal('caller')]]);
  }

  #selector(select: Node, details: Members): string {
    const { by = 'type', default: preset, params } = select.settings;
    const cases = Array.from(select.cases!, ([name, node]) => [name, this.#case(node, name)] as const);
    const all = [...details];
    if (preset !== undefined) {
      const names = this.#varies(select, ['default'], preset) ? select.cases!.keys() : [String(preset)];
      all.push(['default', union(Array.from(names, literal))]);
    }
    if (select.fallback) all.push(['fallback', this.#of(select.fallback)]);
    if (params !== undefined) all.push(['bound', this.#bound(select)]);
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

  #exported(value: unknown): string | undefined {
    const origin = this.app.originOf(value);
    return origin && this.source.typeOf(origin);
  }

  /** The type of what the node calls. */
  #called({ target, settings: { via, convert } }: Node): string | undefined {
    const type = this.#exported(convert ?? target);
    return type && via !== undefined ? `(${type})[${literal(via)}]` : type;
  }

  #result(node: Node): string {
    const { source } = this;
    const target = this.#exported(node.target);
    if (!target) return 'unknown';
    if (node.kind === 'factory') return source.helper('Returned', target);
    const instance = source.helper('Instance', target);
    if (node.settings.via === undefined) return instance;
    return source.helper('Made', source.helper('Returned', this.#called(node)!), instance);
  }

  #params(node: Node): string {
    const { source } = this;
    const { params } = node.settings;
    const taken = this.#taken(node);
    if (taken === undefined) return 'unknown';
    if (params === undefined)
      return node.validator || node.readers.length ? source.helper('Omissible', taken) : taken;
    if (!isPlain(params)) return `${taken} | undefined`;
    return source.helper(
      'Omissible',
      source.helper('Unbound', taken, union(Object.keys(params).map(literal))),
    );
  }

  /** The params that the node takes before any are bound, where a type can name them. */
  #taken(node: Node): string | undefined {
    const { source } = this;
    const { schema, fields = [] } = node.settings;
    if (schema) {
      const owner = (node.target as Fields | undefined)?.schema === schema && this.#exported(node.target);
      const type = owner ? `(${owner})['schema']` : this.#exported(schema);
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
  #bound(node: Node): string {
    const { params } = node.settings;
    const selectors = selectorsFrom(node);
    const choice = (field: string | undefined, value: unknown): string | undefined => {
      const readers = selectors.filter(
        ({ settings: { by = 'type' } }) => field === undefined || by === field,
      );
      if (!readers.length) return undefined;
      const isCase = readers.some(({ cases }) => cases!.has(String(value)));
      const path = field === undefined ? ['params'] : ['params', field];
      return isCase && !this.#varies(node, path, value) ? literal(String(value)) : 'string';
    };
    if (params === undefined) return 'undefined';
    if (!isPlain(params)) return choice(undefined, params) ?? 'unknown';
    return inline(Object.entries(params).map(([field, value]) => [field, choice(field, value) ?? 'unknown']));
  }

  /** Whether the file has anything there but the value itself. A variable may be another on the next run. */
  #varies(node: Node, path: readonly string[], value: unknown): boolean {
    const location = locationOf(node, path);
    if (!location) return false;
    const text = String(value);
    const written =
      this.app
        .sourceLine(location)
        ?.slice(location.column - 1)
        .replace(/^["']/, '') ?? '';
    const isPlainly = [text, JSON.stringify(text).slice(1, -1)].some(
      (spelling) =>
        written.startsWith(spelling) && /^(["',\]}]|\s*(?:$|[#,\]}]))/.test(written.slice(spelling.length)),
    );
    return !isPlainly;
  }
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
