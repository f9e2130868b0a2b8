// Settles the params that files bind, and validates them as far as they go.
import { printable, showField } from '../errors/wording.js';
import type { Fault } from '../outcomes/failure.js';
import type { Graph } from '../graph/graph.js';
import { labelOf, type Node } from '../graph/node.js';
import { fieldOf, isObject, isPromise, type Fields } from '../params/fields.js';
import { segmentsOf, type RawIssue } from '../params/validator.js';
import { isZod } from '../params/zod.js';
import { Bound, mergeParts, peek } from './bound.js';
import { Fitting, type Path } from './fit.js';
import { land, type Landing } from './landing.js';
import { fieldsOf, isList, isMapping, partAt, placeOf, type Part } from './part.js';
import type { Problems } from './problems.js';
import { readingsOf } from './shapes.js';
import { hasVariables } from './variables.js';

/**
 * @param graph linked while each `Bound` stands for its params
 * @returns what the schemas refuse. The graph's own check finds some of it again.
 */
export async function settleParams(
  graph: Graph,
  all: readonly Bound[],
  problems: Problems,
): Promise<Fault[]> {
  const owners = new Map<Bound, Node>();
  for (const node of graph.nodes) {
    const { params } = node.settings;
    if (params instanceof Bound && !owners.has(params)) owners.set(params, node);
  }
  for (const bound of all) {
    const node = owners.get(bound);
    // A plugin has replaced this entry, or it was malformed.
    if (!node) bound.settle(bound.part, bound.data);
    else {
      const part = withoutStaleLayers(node, bound);
      const fitting = new Fitting(node, bound.context, problems);
      bound.settle(part, fitting.read(part, land(node, peek(part, bound.context.variables))));
      if (fitting.texts.length) await coerceByTrial(node, bound, fitting.texts);
    }
  }
  const faults: Fault[] = [];
  for (const [bound, node] of owners) for (const fault of await validate(node, bound)) faults.push(fault);
  return faults;
}

/** Params that were written for one case are dropped when an overlay chooses another. */
function withoutStaleLayers(node: Node, { layers, context }: Bound): Part {
  const leafOf = (part: Part): Node | undefined => {
    const { certain, leaves } = land(node, peek(part, context.variables));
    return certain ? leaves[0]?.node : undefined;
  };
  return layers.reduce((under, over) => {
    const merged = mergeParts(under, over);
    const before = leafOf(under);
    return before && before !== leafOf(merged) ? over : merged;
  });
}

async function issuesOf({ certain, leaves: [leaf], fields }: Landing): Promise<readonly RawIssue[]> {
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
async function coerceByTrial(node: Node, bound: Bound, texts: Fitting['texts']): Promise<void> {
  const schema = land(node, bound.data).leaves[0]?.node.validator?.schema;
  if (!schema || isZod(schema)) return;
  const put = (path: Path, value: unknown): void => {
    const holder = path.slice(0, -1).reduce(fieldOf, bound.data);
    if (isObject(holder)) Object.defineProperty(holder, path.at(-1)!, { value });
    else bound.settle(bound.part, value);
  };
  for (const { path, text } of texts) {
    const readings = readingsOf(text);
    for (const value of readings.length ? [...readings, text] : []) {
      const issues = await issuesOf(land(node, bound.data));
      if (!issues.some((issue) => showField(segmentsOf(issue)) === showField(path))) break;
      bound.context.variables.alias(text, String(value));
      put(path, value);
    }
  }
}

/** The params may be partial, so only issues with the fields that they give count. */
async function validate(node: Node, { part, data, context }: Bound): Promise<Fault[]> {
  const landing = land(node, data);
  const faults: Fault[] = [];
  for (const issue of await issuesOf(landing)) {
    const path = segmentsOf(issue);
    const whole = !isMapping(part) && landing.shorthand === undefined;
    const given = whole || (path.length > 0 && Object.hasOwn(Object(data) as Fields, path[0]!));
    const at = partAt(part, path);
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

function readsVariables(part: Part): boolean {
  return (
    hasVariables(part.value) ||
    (isList(part) ? part.value : [...fieldsOf(part).values()]).some(readsVariables)
  );
}
