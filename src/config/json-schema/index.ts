// The public `toJsonSchema`, which describes the params of one key.
import type { Container } from '../../container/api.js';
import { isContainer, readableGraphOf } from '../../container/shared-graph.js';
import type { AnyClass } from '../../definitions/types/basics.js';
import type { NameIn } from '../../definitions/types/lookup.js';
import { ContainerError } from '../../errors/container-error.js';
import { nameOf, quote } from '../../errors/wording.js';
import type { Graph } from '../../graph/graph.js';
import { whyMissing } from '../../graph/missing-key.js';
import type { Node } from '../../graph/node.js';
import { errorFor } from '../../outcomes/failure.js';
import { DIALECT, type JsonSchema } from './json.js';
import { ParamsSchemas } from './params.js';

export type { JsonSchema };

/**
 * JSON Schema (draft-07) for the params that `resolve` takes for a key. A selector gives one option for
 * each case, plugins' cases included, and params that are bound, or that `paramsFrom` may give, are optional.
 *
 * @example
 * app.post('/shapes', { schema: { body: toJsonSchema(container, 'shape') } }, handler);
 */
export function toJsonSchema<Services>(
  container: Container<Services>,
  key: NoInfer<NameIn<Services>> | AnyClass,
): JsonSchema {
  return paramsSchema(entryFor(graphOf(container), key));
}

function graphOf(container: unknown): Graph {
  if (!isContainer(container)) {
    throw new ContainerError(
      'INVALID_DEFINITION',
      `toJsonSchema() takes a container, not ${quote(container)}.`,
    );
  }
  const graph = readableGraphOf(container);
  if (graph) return graph;
  throw new ContainerError(
    'INVALID_DEFINITION',
    "toJsonSchema() was given a container from a release of classwright that this one can't read. Import toJsonSchema from that release.",
  );
}

/** The entry under a key, or the error that `resolve` would throw. */
export function entryFor(graph: Graph, key: string | symbol | AnyClass): Node {
  const node = graph.find(key);
  if (node) return node;
  throw errorFor(whyMissing(graph, key), [typeof key === 'function' ? nameOf(key) : key], graph.redact);
}

export function paramsSchema(node: Node): JsonSchema {
  const schemas = new ParamsSchemas('caller');
  const root = schemas.of(node);
  const { definitions } = schemas.catalog;
  return { $schema: DIALECT, ...root, ...(Object.keys(definitions).length && { definitions }) };
}
