// Gives the params in files their final values, and validates the fields that they give.
import { printable, showField } from '../../errors/wording.js';
import type { Fault } from '../../graph/fault.js';
import type { Graph } from '../../graph/graph.js';
import { labelOf, type Node } from '../../graph/node.js';
import { fieldOf, isObject, isPromise, type Fields } from '../../params/fields.js';
import { segmentsOf, type RawIssue } from '../../params/validator.js';
import { isZod } from '../../params/zod.js';
import { readingsOf } from '../format/shapes.js';
import { fieldsOf, isList, isMapping, elementAt, placeOf, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import { hasVariables } from '../variables/variables.js';
import { destinationOf, type Destination } from './destination.js';
import { FileParams, mergeElements, peek } from './file-params.js';
import { ParamsReader, type Path } from './params-reader.js';

/**
 * @param graph linked while each `FileParams` stands for its params
 * @returns what the schemas refuse. The graph's own check finds some of it again.
 */
export async function settleParams(
  graph: Graph,
  all: readonly FileParams[],
  problems: Problems,
): Promise<Fault[]> {
  const owners = new Map<FileParams, Node>();
  for (const node of graph.nodes) {
    const { params } = node.settings;
    if (params instanceof FileParams && !owners.has(params)) owners.set(params, node);
  }
  for (const fileParams of all) {
    const node = owners.get(fileParams);
    // A plugin has replaced this entry, or it was malformed.
    if (!node) fileParams.settle(fileParams.element, fileParams.data);
    else {
      const element = withoutStaleLayers(node, fileParams);
      const reader = new ParamsReader(node, fileParams.context, problems);
      fileParams.settle(
        element,
        reader.read(element, destinationOf(node, peek(element, fileParams.context.variables))),
      );
      if (reader.texts.length) await coerceByTrial(node, fileParams, reader.texts);
    }
  }
  const faults: Fault[] = [];
  for (const [fileParams, node] of owners)
    for (const fault of await validate(node, fileParams)) faults.push(fault);
  return faults;
}

/** Params that were written for one case are dropped when an overlay chooses another. */
function withoutStaleLayers(node: Node, { layers, context }: FileParams): Element {
  const leafOf = (element: Element): Node | undefined => {
    const { certain, leaves } = destinationOf(node, peek(element, context.variables));
    return certain ? leaves[0]?.node : undefined;
  };
  return layers.reduce((under, over) => {
    const merged = mergeElements(under, over);
    const before = leafOf(under);
    return before && before !== leafOf(merged) ? over : merged;
  });
}

async function issuesOf({ certain, leaves: [leaf], fields }: Destination): Promise<readonly RawIssue[]> {
  if (!certain || !leaf?.node.validator) return [];
  try {
    const checked = leaf.node.validator.check(leaf.params, fields);
    const outcome = isPromise(checked) ? await checked : checked;
    return outcome.success ? [] : outcome.error.issues;
  } catch {
    // A transform may well throw on partial params. Whole ones go through the graph's check.
    return [];
  }
}

/** Only zod's structure can be read. Another schema shows what it asks for by what it refuses. */
async function coerceByTrial(
  node: Node,
  fileParams: FileParams,
  texts: ParamsReader['texts'],
): Promise<void> {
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
      const issues = await issuesOf(destinationOf(node, fileParams.data));
      if (!issues.some((issue) => showField(segmentsOf(issue)) === showField(path))) break;
      fileParams.context.variables.alias(text, String(value));
      put(path, value);
    }
  }
}

/** The params may be partial, so only issues with the fields that they give count. */
async function validate(node: Node, { element, data, context }: FileParams): Promise<Fault[]> {
  const destination = destinationOf(node, data);
  const faults: Fault[] = [];
  for (const issue of await issuesOf(destination)) {
    const path = segmentsOf(issue);
    const whole = !isMapping(element) && destination.shorthand === undefined;
    const given = whole || (path.length > 0 && Object.hasOwn(Object(data) as Fields, path[0]!));
    const at = elementAt(element, path);
    // What a case reads from the environment may be blank or absent until the case is chosen.
    if (!given || (context.onUnset && readsVariables(at))) continue;
    const [field, message] = [showField(path), context.variables.redact(issue.message)];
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
