// Gives the params in files their final values, and validates the fields that they give.
import { printable, showField } from '../../errors/wording.js';
import type { Fault } from '../../graph/fault.js';
import type { Graph } from '../../graph/graph.js';
import { labelOf, locationOf, type Node } from '../../graph/node.js';
import { fieldOf, isObject, merge, type Fields } from '../../params/fields.js';
import { explainIssue, segmentsOf } from '../../params/issues.js';
import { isZod } from '../../params/zod.js';
import { readingsOf } from '../format/shapes.js';
import { fieldsOf, isList, isMapping, elementAt, placeOf, type Element } from '../parsing/element.js';
import { hasVariables } from '../variables/syntax.js';
import { refusedBlanks, withoutFields } from './blanks.js';
import { destinationOf } from './destination.js';
import { FileParams, mergeElements, preview } from './file-params.js';
import { ParamsReader, type Path } from './params-reader.js';
import { followsFromPlaceholder, holdsPlaceholder } from './placeholders.js';
import type { Waitable } from './waitable.js';
import { issuesIn, outcomeOf } from './trial.js';

/**
 * @param graph linked while each `FileParams` stands for its params. It is of no use afterwards.
 * @returns what the schemas refuse. The graph's own check finds some of it again.
 */
export function* settleParams(graph: Graph, all: readonly FileParams[]): Waitable<Fault[]> {
  const owners = new Map<FileParams, Node>();
  for (const node of graph.nodes) {
    const { params } = node.settings;
    if (!(params instanceof FileParams)) continue;
    if (!owners.has(params)) owners.set(params, node);
    // A route reads the node's params, and must see them as far as they are settled.
    node.settings = Object.defineProperty({ ...node.settings }, 'params', { get: () => params.data });
  }
  for (const fileParams of all) {
    const node = owners.get(fileParams);
    // Without a node, a plugin has replaced this entry, or it was malformed.
    if (node) yield* settle(node, fileParams);
    else fileParams.settle(fileParams.element, fileParams.data);
  }
  const faults: Fault[] = [];
  for (const [fileParams, node] of owners)
    for (const fault of yield* validate(node, fileParams)) faults.push(fault);
  return faults;
}

function* settle(node: Node, fileParams: FileParams): Waitable<void> {
  const { context } = fileParams;
  const { layers, refused, base } = yield* layersInForce(node, fileParams);
  const element = layers.map((layer) => withoutFields(layer, refused)).reduce(mergeElements);
  const reader = new ParamsReader(node, context);
  const data = reader.read(element, destinationOf(node, merge(base, preview(element, context.variables))));
  // The element keeps a blank field that the data lacks, so that a message about it has a place.
  fileParams.settle(layers.reduce(mergeElements), merge(base, data));
  if (reader.texts.length) yield* coerceByTrial(node, fileParams, reader.texts);
}

/** Params that were written for one case are dropped when a later layer chooses another. */
function* layersInForce(
  node: Node,
  { layers: all, base, context }: FileParams,
): Waitable<{ layers: Element[]; refused: Element[]; base: unknown }> {
  let layers: Element[] = [];
  const refused: Element[] = [];
  const merged = (some: Element[]): Element =>
    some.map((one) => withoutFields(one, refused)).reduce(mergeElements);
  const leafOf = (some: Element[]): Node | undefined => {
    const params = some.length ? merge(base, preview(merged(some), context.variables)) : base;
    const { certain, leaves } = destinationOf(node, params);
    return certain ? leaves[0]?.node : undefined;
  };
  for (const layer of all) {
    const before = layers.length || base !== undefined ? leafOf(layers) : undefined;
    layers.push(layer);
    refused.push(...(yield* refusedBlanks(node, merged(layers), context)));
    if (before && before !== leafOf(layers)) [layers, base] = [[layer], undefined];
  }
  return { layers, refused, base };
}

/** Only zod's structure can be read. For another schema, each reading of a variable is tried until one is accepted. */
function* coerceByTrial(node: Node, fileParams: FileParams, texts: ParamsReader['texts']): Waitable<void> {
  const schema = destinationOf(node, fileParams.data).leaves[0]?.node.validator?.schema;
  if (!schema || isZod(schema)) return;
  const put = (path: Path, value: unknown): void => {
    const owner = path.slice(0, -1).reduce(fieldOf, fileParams.data);
    if (isObject(owner)) Object.defineProperty(owner, path.at(-1)!, { value });
    else fileParams.settle(fileParams.element, value);
  };
  for (const { path, text } of texts) {
    const readings = readingsOf(text);
    for (const value of readings.length ? [...readings, text] : []) {
      const issues = issuesIn(yield* outcomeOf(destinationOf(node, fileParams.data)));
      if (!issues.some((issue) => showField(segmentsOf(issue)) === showField(path))) break;
      fileParams.context.variables.alias(text, String(value));
      put(path, value);
    }
  }
}

/** The params may be partial, so only issues with the fields that they give count, unless they are a value. */
function* validate(node: Node, { element, data, context, onValid }: FileParams): Waitable<Fault[]> {
  const destination = destinationOf(node, data);
  const { allowsUnset, problems } = context.variables;
  const outcome = yield* outcomeOf(destination);
  if (outcome?.success) onValid?.(outcome.data, true);
  else if (allowsUnset) onValid?.(data, false);
  if (allowsUnset && !outcome && holdsPlaceholder(element, problems)) {
    for (const place of destination.leaves.flatMap((leaf) => locationOf(leaf.node) ?? []))
      problems.explain(place, 'CONSTRUCTION_FAILED');
  }
  const faults: Fault[] = [];
  for (const issue of issuesIn(outcome)) {
    const path = segmentsOf(issue);
    const whole = (onValid && !context.onUnset) || (!isMapping(element) && !destination.fields.length);
    const given = whole || (path.length > 0 && Object.hasOwn(Object(data) as Fields, path[0]!));
    const at = elementAt(element, path);
    if (allowsUnset && followsFromPlaceholder(issue, element, problems))
      problems.explain(placeOf(at), `field ${showField(path)}`);
    // What a case reads from the environment may be blank or absent until the case is chosen.
    if (!given || (context.onUnset && readsVariables(at))) continue;
    const [field, message] = [showField(path), context.variables.redact(explainIssue(issue))];
    faults.push({
      code: 'INVALID_PARAMS',
      text: `invalid params for ${labelOf(node)}:\n  ${field && `${field}: `}${printable(message)}`,
      issues: [{ path: field, message }],
      location: placeOf(at),
      path: [context.key],
    });
  }
  return faults;
}

function readsVariables(element: Element): boolean {
  return (
    hasVariables(element.value) ||
    (isList(element) ? element.value : [...fieldsOf(element).values()]).some(readsVariables)
  );
}
