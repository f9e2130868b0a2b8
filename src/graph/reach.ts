// Questions about all that a node leads to. Answers are cached, so asking about every node takes linear time.
import { BORROWED, hasEdge, KEPT, leadsTo, ONWARD } from './edges.js';
import { changesParams, hasOneInstance, isScoped, isSharedFlyweight, NONE, type Node } from './node.js';
import { components } from './walk.js';

type Test = (node: Node) => boolean;

/** Gives a function that tells whether a node, or any node that it leads to, passes the test. */
function reaches(test: Test, edgesOf: (node: Node) => readonly Node[]): Test {
  const known = new WeakMap<Node, boolean>();
  return (start) => {
    if (!known.has(start))
      components(
        [start],
        (node) => edgesOf(node).filter((next) => !known.has(next)),
        (members) => {
          const found = members.some((node) => test(node) || edgesOf(node).some((next) => known.get(next)));
          for (const node of members) known.set(node, found);
        },
      );
    return known.get(start)!;
  };
}

function onward(node: Node): Node[] {
  return leadsTo(node, ONWARD);
}

/** The node that gets this node's params unchanged, with no case to choose. */
function passedTo(node: Node): readonly Node[] {
  return node.cases || changesParams(node) ? NONE : onward(node);
}

/** Whether a node may lead to an input, to anything scoped or to `current()`, other than through a singleton. */
export const reachesScope: Test = /* @__PURE__ */ reaches(
  (node) => isScoped(node) || hasEdge(node, BORROWED),
  (node) => (node.lifetime === 'singleton' ? NONE : leadsTo(node, KEPT)),
);

/** Whether params that are given to a node may end at a singleton or scoped node, itself included. */
export const reachesSingle: Test = /* @__PURE__ */ reaches(hasOneInstance, onward);

/** The same, without counting the node itself. */
export function mayPassToSingle(node: Node): boolean {
  return onward(node).some(reachesSingle);
}

/** Whether the node always passes its params, unchanged and with no case to choose, to a singleton or scoped node. */
export const mustPassToSingle: Test = /* @__PURE__ */ reaches(
  (node) => passedTo(node).some(hasOneInstance),
  passedTo,
);

/** Whether params that are given to a node may be merged with a source's on their way. */
export const reachesSource: Test = /* @__PURE__ */ reaches(
  ({ paramsSource }) => paramsSource !== undefined,
  onward,
);

/** Whether a node's params may reach a shared flyweight. Any `nested` field is assumed to. */
export const reachesShared: Test = /* @__PURE__ */ reaches(
  (node) => isSharedFlyweight(node) || node.readers.some(({ inner }) => inner),
  onward,
);
