// Advice for a dependency loop. `lazy` cures only some loops, and turns others into endless recursion.
import { quote } from '../errors/wording.js';
import { builds, labelOf, type Node } from '../graph/node.js';

/** @param loop starts and ends with the same node */
export function remedyForLoop(loop: readonly Node[]): string {
  const edges = loop.slice(1).map((to, at) => ({ from: loop[at]!, to }));
  const deps = edges.filter(({ from, to }) => from.deps.includes(to) && !isSource(from));
  const builders = new Set(loop.filter(builds).map(({ entry }) => entry));
  const shadowing = loop.map(parentsEntryRemedy).find(Boolean);
  const replacement = loop.find((node) => node.contribution?.replaced);
  const replacing = replacement && `${labelOf(replacement)} now means the replacement.`;

  // An entry that reaches itself through no other class or factory most likely meant something else.
  if (builders.size < 2) {
    const collected = edges.find(({ from }) => from.kind === 'all');
    if (collected)
      return `Take the tag ${quote(collected.from.target)} off ${labelOf(collected.to)}, or collect another tag.`;
    if (deps.some(({ from }) => from.kind === 'wrap'))
      return 'A wrap gets the instance as its first argument. Remove this dep from the wrap.';
    if (replacing) return `${replacing} To build on the original, use a plugin's "wrap".`;
    if (shadowing) return shadowing;
  }

  // lazy() takes a key or all(), and no inline definition or other marker.
  const remedy = deps.some(
    ({ from, to }) => from.kind !== 'field' && (!to.parent || to.key || to.kind === 'all'),
  )
    ? 'Make one of these deps lazy().'
    : deps.some(({ from }) => from.kind === 'field')
      ? 'Inject lazy(key) in place of field(), and read the field later.'
      : edges.some(({ from, to }) => from.paramsSource === to)
        ? 'Point "paramsFrom" at an entry outside this loop.'
        : 'Point one of them at another entry.';
  // A wrap whose dep needs the wrapped key is a loop too, so here the advice is a second key.
  const other = replacing
    ? `${replacing} To reach the original, register it under another key, and use that key.`
    : shadowing;
  return other ? `${remedy}\n${other}` : remedy;
}

/** Whether the node is the record or the `field` of a `paramsFrom`. */
function isSource(node: Node): boolean {
  const source = node.parent?.paramsSource;
  return node.marker && (source === node || (source?.kind === 'record' && source.deps.includes(node)));
}

/** Advice for a child's entry that shadows a parent's entry, which the user may have meant. */
function parentsEntryRemedy(node: Node): string | undefined {
  const { graph, key, token, classKey, settings } = node;
  const hidden = [token ? undefined : key, settings.as, settings.base, classKey].find(
    (one) => one !== undefined && graph.parent?.find(one) && graph.find(one) === node.entry,
  );
  return hidden === undefined
    ? undefined
    : `Here ${quote(hidden)} means the child's entry. To reach the parent's, add a ref() to it in the parent under another key, and use that key.`;
}
