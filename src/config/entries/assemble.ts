// From what the files say, once their modules are imported, to a checked graph. Loading a file and calling
// an emitted module both end here, which is why they agree.
import { linkGraph } from '../../assembly/build.js';
import { listingsOf } from '../../assembly/listing.js';
import { kindOf, type Form } from '../../definitions/model.js';
import type { ContainerError } from '../../errors/container-error.js';
import type { Graph } from '../../graph/graph.js';
import type { Node } from '../../graph/node.js';
import { isPlain, namesOf, without, type Fields } from '../../params/fields.js';
import { locateIssue } from '../params/locate-issue.js';
import { settleParams } from '../params/settle-params.js';
import type { Waitable } from '../params/waitable.js';
import { placeOf, type Element } from '../parsing/element.js';
import type { Variables } from '../variables/variables.js';
import { checkLoaded } from './check-loaded.js';
import { Definitions } from './definitions.js';
import { PluginCases } from './plugin-cases.js';

/** What the files say, each laid over those before it. */
export interface Content {
  /** With their short forms written out in full. */
  readonly entries: ReadonlyMap<string, Element>;
  readonly plugins: readonly Element[];
  /** For each path that is a module, the items of its default export. */
  readonly registries: readonly (readonly unknown[])[];
  /** The last `strict` that a file states. */
  readonly strict: Element | undefined;
  /** The export that an element names, or `BROKEN`. */
  exported(element: Element): unknown;
  /** The files as messages name them, in reading order. */
  readonly files: readonly string[];
  /** Whether every file could be read. */
  readonly complete: boolean;
  /** Keys whose absence isn't reported: they are in text that could not be parsed, or will come from code. */
  readonly unread: ReadonlySet<string>;
}

/** What code adds to the files. */
export interface FromCode {
  /** A registry, or a list of them. */
  readonly registry?: object | undefined;
  readonly plugins?: readonly unknown[] | undefined;
  /** Where it is given, it wins over the files' own. */
  readonly strict?: boolean | undefined;
}

export interface Assembled {
  /** Checked, and as complete as it can be. An entry that could not be loaded is a `missing` node. */
  readonly graph: Graph;
  /** The files' problems and the graph's. The graph may go to `openContainer` only if there are none. */
  readonly problems: ContainerError[];
  /** The schema that a file gives a `value`. */
  schemaOfValue(node: Node): unknown;
  /** Whether a `value` holds its data as written, because its schema refused what stands for an unset variable. */
  isUnparsed(node: Node): boolean;
}

export function* assemble(content: Content, code: FromCode, variables: Variables): Waitable<Assembled> {
  const named = content.plugins.flatMap((element) => {
    const plugin = content.exported(element);
    return kindOf(plugin) === 'plugin' ? { ...(plugin as Form), locate: () => placeOf(element) } : [];
  });
  const pluginCases = new PluginCases([...(code.plugins ?? []), ...named]);
  const definitions = new Definitions(content, pluginCases, variables);
  const registry = Object.fromEntries(
    Array.from(content.entries, ([key, element]) => [key, definitions.entry(key, element)]),
  );
  const spec = {
    registries: listingsOf([...[code.registry ?? []].flat(), ...withoutReplaced(content), registry]),
    plugins: pluginCases.plugins,
    overrides: [],
    strict: code.strict ?? content.strict?.value === true,
    redact: variables.redact,
    locateIssue,
  };
  // What params mean depends on the schemas that they reach, which only a linked graph can tell.
  const { fileParams, valueSchemas, unparsed } = definitions;
  const refused = fileParams.length ? yield* settleParams(linkGraph(spec), fileParams) : [];
  const graph = linkGraph(spec);
  return {
    graph,
    problems: checkLoaded(graph, definitions, refused),
    schemaOfValue: ({ locate }) => valueSchemas.get(locate),
    isUnparsed: ({ locate }) => unparsed.has(locate),
  };
}

export function isRegistry(item: unknown): item is Fields {
  return isPlain(item) && !kindOf(item);
}

/** The modules' items, less the keys that a file or a later module has. */
function withoutReplaced({ entries, registries }: Content): unknown[] {
  const taken = new Set<PropertyKey>(entries.keys());
  const kept = registries.toReversed().map((items) => {
    const rest = items.map((item) => {
      if (!isRegistry(item)) return item;
      const replaced = namesOf(item).filter((key) => taken.has(key));
      return without(item, replaced) ?? {};
    });
    for (const key of items.filter(isRegistry).flatMap(namesOf)) taken.add(key);
    return rest;
  });
  return kept.toReversed().flat();
}
