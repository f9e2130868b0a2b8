// Applies checked options to a node: its schema and its lifetime.
import type { Form } from '../definitions/model.js';
import type { Graph } from '../graph/graph.js';
import type { FlyweightOptions, Node, Settings } from '../graph/node.js';
import { Validator, type Schema } from '../params/validator.js';
import { checkOptions } from './options.js';

export function configure(graph: Graph, node: Node, settings: Settings): void {
  const { lifetime = 'transient', schema } = settings;
  node.settings = settings;
  node.validator = schema ? new Validator(schema as Schema) : undefined;
  node.flyweight = undefined;
  if (node.kind === 'value') node.lifetime = 'singleton';
  else if (node.kind === 'input') node.lifetime = 'scoped';
  else if (node.kind === 'select') node.lifetime = 'transient';
  else if (typeof lifetime === 'string') node.lifetime = lifetime as Node['lifetime'];
  else makeFlyweight(graph, node, lifetime as Form);
}

function makeFlyweight(graph: Graph, node: Node, { options }: Form): void {
  const complain = (at: Node, text: string): void => graph.invalid(at, text, ['lifetime']);
  node.lifetime = 'flyweight';
  const { key, max, weak, scoped }: FlyweightOptions = checkOptions('flyweight', options, node, complain);
  // One object shape for all flyweights' options keeps V8's reads fast.
  node.flyweight = { key, max, weak, scoped };
  if (node.flyweight.weak && node.settings.dispose) {
    complain(node, 'is a weak flyweight, which is never disposed, yet has "dispose".');
  }
}
