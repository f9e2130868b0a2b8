// The public `toJsonSchema`, which describes the params of one key.
import type { Container } from '../../container/api.js';
import { GRAPH } from '../../container/container.js';
import type { AnyClass } from '../../definitions/types/basics.js';
import type { NameIn } from '../../definitions/types/lookup.js';
import { ContainerError } from '../../errors/container-error.js';
import { nameOf, quote } from '../../errors/wording.js';
import type { Graph } from '../../graph/graph.js';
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
  const graph = (container as { [GRAPH]?: Graph } | undefined)?.[GRAPH];
  if (graph) return paramsSchema(entryFor(graph, key));
  throw new ContainerError(
    'INVALID_DEFINITION',
    `toJsonSchema() takes a container, not ${quote(container)}.`,
  );
}

/** The entry under a key, or the error that `resolve` would throw. */
export function entryFor(graph: Graph, key: string | symbol | AnyClass): Node {
  const node = graph.find(key);
  if (node) return node;
  throw errorFor(graph.whyMissing(key), [typeof key === 'function' ? nameOf(key) : key], graph.redact);
}

export function paramsSchema(node: Node): JsonSchema {
  const schemas = new ParamsSchemas('caller');
  const root = schemas.of(node);
  const { definitions } = schemas.catalog;
  return { $schema: DIALECT, ...root, ...(Object.keys(definitions).length && { definitions }) };
}
