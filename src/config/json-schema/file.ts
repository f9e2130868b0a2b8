// JSON Schema for registration files: the format alone, or with one graph's cases and params.
import { z } from 'zod/v4';
import { Route } from '../../binding/route.js';
import { unwrapped, type Node } from '../../graph/node.js';
import { isSchema, type Schema } from '../../params/validator.js';
import {
  DEFINITIONS,
  Dep,
  Entry,
  FileFormat,
  Overlay,
  ParamSource,
  Selector,
  Variable,
} from '../format/format.js';
import { comesFromVariable, variableNaming } from '../loading/from-variable.js';
import type { LoadedGraph, Origin } from '../loading/load-graph.js';
import { building } from '../params/destination.js';
import { objectWith, pointerTo, type JsonSchema } from './json.js';
import { ParamsSchemas, spellingsOf } from './params.js';
import { orVariable } from './variables.js';

const KINDS = Object.keys(DEFINITIONS);

/** The schema that every registration file satisfies. */
export function formatSchema(): JsonSchema {
  const named = { Entry, Dep, ParamSource, Selector, Overlay, Variable, ...DEFINITIONS };
  const ids = new Map<unknown, string>(Object.entries(named).map(([id, schema]) => [schema, id]));
  // The names go in a registry of this call's own, since zod's global one is shared with users' schemas.
  const metadata = z.registry<z.GlobalMeta>();
  metadata.get = (schema) => ({
    ...z.globalRegistry.get(schema),
    ...(ids.has(schema) && { id: ids.get(schema)! }),
  });
  const json = z.toJSONSchema(FileFormat, { target: 'draft-7', io: 'input', metadata }) as JsonSchema;
  // Earlier releases of zod 4 leave the name behind, under a keyword that validators refuse.
  for (const definition of Object.values(json.definitions!)) delete definition.id;
  return { $schema: json.$schema!, title: 'classwright registration file', ...json };
}

/** The format's schema, which also knows the keys, cases and params of these files. */
export function fileSchema(loaded: LoadedGraph): JsonSchema {
  const { graph } = loaded;
  const format = formatSchema();
  const varies = (node: Node): boolean =>
    variableNaming(loaded, node) !== undefined ||
    comesFromVariable(loaded, node, [node.cases ? 'by' : 'schema']);
  const params = new ParamsSchemas('file', varies);
  const judgesParams = (start: Node): boolean => {
    let step = building(new Route(start));
    while (step.step === 'pass' && !varies(step.node)) step = building(step.next());
    const { node } = step;
    if (node.cases) return true;
    return Boolean(node.validator) && node.kind !== 'input' && !varies(node) && !loaded.schemaOfValue(node);
  };
  const schemaOfValue = (entry: Node): Schema | undefined => {
    // This finds a wrapped value too, since a wrap has the place of the entry that it wraps.
    const schema = loaded.schemaOfValue(entry);
    return isSchema(schema) && !varies(entry) ? schema : undefined;
  };
  const hasRules = (node: Node): boolean => judgesParams(node) || schemaOfValue(node) !== undefined;
  const keys = graph.keys().filter((key) => typeof key === 'string');

  /** What an entry must satisfy while it keeps its class or its kind. An overlay that changes either need only be an `Entry`. */
  const rulesFor = (entry: Node): JsonSchema => {
    const schema = schemaOfValue(entry);
    if (schema) {
      // An overlay's `value` keeps the schema, unless it names another.
      const same = objectWith({ schema: naming(loaded.originOf(schema)) });
      return { if: same, then: objectWith({ value: params.catalog.convert(schema) }) };
    }
    const node = unwrapped(entry);
    const own: Record<string, JsonSchema> = { params: params.pointerFor(node) };
    if (node.cases) own.select = selectorRules(node);
    return { if: keeps(node, loaded), then: objectWith(own) };
  };
  const selectorRules = (select: Node): JsonSchema => {
    const cases = [...select.cases!];
    const names = cases.flatMap(([name]) => spellingsOf(name));
    return objectWith({
      params: params.pointerFor(select),
      cases: mapping(
        cases.filter(([, node]) => hasRules(node)),
        rulesFor,
      ),
      ...(names.length && { default: orVariable({ enum: names }) }),
      ...(select.fallback && hasRules(select.fallback) && { fallback: rulesFor(select.fallback) }),
    });
  };

  const entries = keys.map((key): [string, Node] => [key, graph.find(key)!]);
  const services = mapping(
    entries.filter(([, node]) => hasRules(node)),
    rulesFor,
  );
  const judging = entries.filter(([, node]) => judgesParams(node));
  const refRules = judging.map(([key, node]) => ({
    if: { ...objectWith({ ref: { const: key } }), required: ['ref'] },
    then: objectWith({ params: params.pointerFor(node) }),
  }));

  const { definitions, ...root } = format;
  const { ref, Dep: dep, ParamSource: source } = definitions!;
  // Examples give completions, and still let a file name keys that come later or from code.
  const key = pointerTo('Key');
  return {
    ...root,
    allOf: [objectWith({ services })],
    definitions: {
      ...definitions,
      Key: { examples: keys },
      Dep: { allOf: [dep!, key] },
      ParamSource: { allOf: [source!, key] },
      ref: { ...ref, allOf: [objectWith({ ref: key }), ...refRules] },
      ...params.catalog.definitions,
    },
  };
}

/** Rules by name, for a mapping that may also be left empty. */
function mapping(members: readonly [string, Node][], rulesFor: (node: Node) => JsonSchema): JsonSchema {
  const rules = Object.fromEntries(members.map(([name, node]) => [name, rulesFor(node)]));
  return { if: { type: 'object' }, then: objectWith(rules) };
}

/** Matches an entry that gives only options, or names again what the node is. */
function keeps(node: Node, loaded: LoadedGraph): JsonSchema {
  const same: Record<string, JsonSchema> = Object.fromEntries(KINDS.map((kind) => [kind, { not: {} }]));
  if (node.kind === 'select') same.select = {};
  else if (node.kind !== 'ref') same[node.kind] = naming(loaded.originOf(node.target));
  return objectWith(same);
}

/** Matches the texts that name an export. An overlay in another folder spells the same module with another path. */
function naming(origin: Origin | undefined): JsonSchema {
  if (!origin) return { not: {} };
  const module = escape(origin.isPackage ? origin.specifier : origin.specifier.split(/[\\/]/).at(-1)!);
  const name = origin.exportName === 'default' ? '(#default)?' : `#${escape(origin.exportName)}`;
  return { type: 'string', pattern: `(^|[\\\\/])${module}${name}$` };
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
