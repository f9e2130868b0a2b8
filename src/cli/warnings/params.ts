// Warns of params in files that don't mean what they seem to: fields that an overlay drops, and deps among them.
import { Dep } from '../../config/format/format.js';
import { kindOfEntry, kindOfMarker } from '../../config/format/kinds.js';
import {
  ANYTHING,
  fieldNames,
  fieldShapes,
  itemShapes,
  shapesOf,
  type Shape,
} from '../../config/format/shapes.js';
import { writtenOption } from '../../config/loading/from-variable.js';
import { looksLikeExport } from '../../config/modules/specifier.js';
import { destinationOf, nestedAt, type Destination } from '../../config/params/destination.js';
import { mergeElements } from '../../config/params/file-params.js';
import { shapesAt } from '../../config/params/params-reader.js';
import {
  fieldsOf,
  isList,
  isMapping,
  itemsOf,
  layersOf,
  mapFields,
  placeOf,
  textOf,
  type Element,
} from '../../config/parsing/element.js';
import type { Form } from '../../definitions/model.js';
import { quote, quoteAll, showField } from '../../errors/wording.js';
import type { Graph } from '../../graph/graph.js';
import { keysOf, labelOf, type Node } from '../../graph/node.js';
import { fieldOf, isPlain, type Fields } from '../../params/fields.js';
import type { App } from '../app.js';
import { pluginCaseOf } from '../code-origins.js';
import type { Finding } from '../findings.js';

type Path = readonly (string | number)[];

/** One node's params. */
interface Written {
  readonly node: Node;
  readonly destination: Destination;
  /** What the schemas that they reach take. */
  readonly shapes: readonly Shape[];
  readonly merged: Element;
  /** As data with its variables unexpanded, from the last layer that changes the case. */
  readonly layers: readonly unknown[];
}

export function paramsWarnings(app: App): Finding[] {
  const seen = new Set<Element>();
  return app.graph.nodes.flatMap((node) => {
    const { params } = node.settings;
    const element = params === undefined ? undefined : writtenOption(app, node, 'params');
    // A wrap has the same params as what it wraps.
    if (!element || seen.size === seen.add(element).size) return [];
    const destination = destinationOf(node, params);
    const under = (pluginCaseOf(app.code, node) as Partial<Form> | undefined)?.options?.params;
    const written: Written = {
      node,
      destination,
      shapes: shapesAt(destination),
      merged: layersOf(element).reduce(mergeElements),
      layers: sinceLastChange([under, ...layersOf(element).map(dataOf)], destination.fields),
    };
    return [...droppedFields(written), ...depsAmongParams(written, app.graph)];
  });
}

function dataOf(element: Element): unknown {
  if (isList(element)) return element.value.map(dataOf);
  return isMapping(element) ? mapFields(element.value, dataOf) : element.value;
}

/** The layers since the last that is no mapping, or that gives one of the `choosing` fields another value. */
function sinceLastChange(layers: readonly unknown[], choosing: readonly string[]): unknown[] {
  let kept: unknown[] = [];
  for (const layer of layers) {
    const changes = (name: string): boolean => {
      const before = kept.map((one) => fieldOf(one, name)).findLast((value) => value !== undefined);
      const after = fieldOf(layer, name);
      return before !== undefined && after !== undefined && String(before) !== String(after);
    };
    kept = !isPlain(layer) ? [] : choosing.some(changes) ? [layer] : [...kept, layer];
  }
  return kept;
}

/** Params merge one level deep, so a later mapping replaces an earlier one whole. */
function droppedFields({ node, destination, shapes, merged, layers }: Written): Finding[] {
  return [...fieldsOf(merged)].flatMap(([name, field]) => {
    const values = layers.map((layer) => fieldOf(layer, name)).filter((value) => value !== undefined);
    const built = nestedAt(destination, name);
    const choosing = built.flatMap(({ inner }) => destinationOf(inner, undefined).fields);
    const dropped = droppedFrom(values, fieldShapes(shapes, name), choosing).map(showField);
    if (!dropped.length) return [];
    const text = `the param ${quote(name)} of ${labelOf(node)} replaces the earlier one whole, which drops ${quoteAll(dropped)}.`;
    const remedy = 'Params merge only one level deep. Repeat here what is to stay.';
    return finding('DROPPED_PARAM', node, field, `${text}\n${remedy}`);
  });
}

/** The fields that the last value lacks and an earlier one has. `{}`, or another member of a union, drops them on purpose. */
function droppedFrom(
  values: readonly unknown[],
  shapes: readonly Shape[],
  choosing: readonly string[],
): Path[] {
  const members = shapes.filter(({ def }) => def.shape);
  const tellsApart = (name: string): boolean =>
    members.length > 1 && fieldShapes(members, name).every(({ values }) => values);
  const mappings = values.map((value) => (isPlain(value) && Object.keys(value).length ? value : undefined));
  const kept = sinceLastChange(mappings, [
    ...choosing,
    ...fieldNames(members).filter(tellsApart),
  ]) as Fields[];
  const last = kept.at(-1);
  return [...new Set(kept.flatMap((value) => Object.keys(value)))].flatMap((name): Path[] => {
    if (!Object.hasOwn(last!, name)) return [[name]];
    const inner = kept.flatMap((value) => (Object.hasOwn(value, name) ? [value[name]] : []));
    return droppedFrom(inner, fieldShapes(shapes, name), []).map((path) => [name, ...path]);
  });
}

function depsAmongParams({ node, destination, shapes, merged }: Written, graph: Graph): Finding[] {
  const visit = (element: Element, expected: readonly Shape[], path: Path): Finding[] => {
    const kind = kindOfDep(element, graph);
    const isDeclared = (shape: Shape): boolean =>
      shape !== ANYTHING && fieldShapes([shape], kind!).length > 0;
    if (kind && !expected.some(isDeclared)) {
      const subject = path.length ? `the param ${quote(showField(path))}` : 'the "params"';
      const text = `${subject} of ${labelOf(node)} looks like a dep, but params are plain data: its "${kind}" is passed as it is.`;
      const remedy = 'To take params from other entries, use "paramsFrom", as in paramsFrom: { name: key }';
      return [finding('DEP_IN_PARAMS', node, element, `${text}\n${remedy}`)];
    }
    return [
      ...itemsOf(element).flatMap((item, index) =>
        visit(item, itemShapes(expected, index), [...path, index]),
      ),
      ...[...fieldsOf(element)].flatMap(([name, field]) => {
        // What `nested` builds has schemas of its own, which may well declare such a field.
        const built = path.length ? [] : nestedAt(destination, name);
        return built.length ? [] : visit(field, fieldShapes(expected, name), [...path, name]);
      }),
    ];
  };
  return visit(merged, shapes, []);
}

/** The kind of dep that the element looks like: it has only that kind's options, and names something that exists. */
function kindOfDep(element: Element, graph: Graph): string | undefined {
  const fields = fieldsOf(element);
  const kind = kindOfMarker(fields) ?? kindOfEntry(fields);
  if (!kind) return undefined;
  const known = fieldNames(shapesOf(Dep).filter(({ def }) => Object.keys(def.shape ?? {})[0] === kind));
  const name = textOf(fields.get(known.includes('key') ? 'key' : kind));
  if (name === undefined || ![...fields.keys()].every((option) => known.includes(option))) return undefined;
  if (kind === 'all') return graph.withTag(name).length ? kind : undefined;
  if (kind === 'class' || kind === 'factory' || kind === 'export')
    return looksLikeExport(name) ? kind : undefined;
  return kind !== 'value' && kind !== 'param' && kind !== 'input' && graph.find(name) ? kind : undefined;
}

function finding(code: string, node: Node, element: Element, message: string): Finding {
  return { code, message, path: keysOf([node.entry]), location: placeOf(element) };
}
