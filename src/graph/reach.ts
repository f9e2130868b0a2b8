// Questions about all that a node leads to. Each answer is kept, so asking about every node takes linear time.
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

/** The node that gets this one's params as they are, with no case to choose and nothing to convert. */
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

/** Whether the node may pass its params on to a singleton or scoped node further on. */
export function mayPassToSingle(node: Node): boolean {
  return onward(node).some(reachesSingle);
}

/** Whether it is sure to, with no case to choose and nothing to convert on the way. */
export const mustPassToSingle: Test = /* @__PURE__ */ reaches(
  (node) => passedTo(node).some(hasOneInstance),
  passedTo,
);

/** Whether params that are given to a node may be merged with a source's on their way. */
export const reachesSource: Test = /* @__PURE__ */ reaches(
  ({ paramsSource }) => paramsSource !== undefined,
  onward,
);

/** Whether they may reach a shared flyweight. Any `nested` field counts as one that may. */
export const reachesShared: Test = /* @__PURE__ */ reaches(
  (node) => isSharedFlyweight(node) || node.readers.some(({ inner }) => inner),
  onward,
);
