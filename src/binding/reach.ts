// Questions about all that a node leads to. Each answer is kept, so asking about every node takes linear time.
import { components } from '../graph/components.js';
import { hasOneInstance, isScoped, NONE, routesOf, type Node } from '../graph/node.js';

/** Gives a function that tells whether a node, or any node that it leads to, passes the test. */
function reaches(test: (node: Node) => boolean, edgesOf: (node: Node) => readonly Node[]) {
  const known = new WeakMap<Node, boolean>();
  return (start: Node): boolean => {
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

/** Whether a node may lead to an input, to anything scoped or to `current()`, other than through a singleton. */
export const reachesScope: (node: Node) => boolean = /* @__PURE__ */ reaches(
  (node) => isScoped(node) || node.kind === 'current',
  (node) =>
    node.lifetime === 'singleton'
      ? NONE
      : [...node.deps, ...routesOf(node), ...(node.paramsSource ? [node.paramsSource] : [])],
);

/** Whether params that are given to a node may end at a singleton or scoped node. */
export const reachesSingle: (node: Node) => boolean = /* @__PURE__ */ reaches(hasOneInstance, routesOf);

/** Whether they are sure to, with nothing to choose or convert on the way. */
export const endsAtSingle: (node: Node) => boolean = /* @__PURE__ */ reaches(hasOneInstance, passedTo);

export function passedTo({ inner, settings }: Node): readonly Node[] {
  return inner && !settings.convert ? [inner] : NONE;
}

/** Whether params may be merged with a source's on their way. */
export const reachesSource: (node: Node) => boolean = /* @__PURE__ */ reaches(
  ({ paramsSource }) => paramsSource !== undefined,
  routesOf,
);

/** Whether they may reach a shared flyweight. Any `nested` field counts as one that may. */
export const reachesShared: (node: Node) => boolean = /* @__PURE__ */ reaches(
  (node) => isShared(node) || node.readers.some(({ inner }) => inner),
  routesOf,
);

export function isShared({ flyweight }: Node): boolean {
  return flyweight !== undefined && !flyweight.scoped;
}
