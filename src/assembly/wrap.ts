// A wrap is a function around an entry. The entry's node becomes the wrap, and its definition moves to an inner node.
// So every dependent gets the wrapped instance, and the entry's lifetime ensures that it is wrapped once.
import { kindOf, type Callback, type Form, type Name } from '../definitions/model.js';
import { MAX_LAYERS } from '../errors/limits.js';
import { quote } from '../errors/wording.js';
import { isClass } from '../graph/classes.js';
import { leadsTo, ONWARD } from '../graph/edges.js';
import { become, builds, NONE, passesOn, type Node, type Settings } from '../graph/node.js';
import type { Contribution } from '../graph/spec.js';
import type { Linker } from './link.js';
import { absent } from './merge.js';
import { checkOptions } from './options.js';

/** The fields of a definition, with their empty values. They move to the node inside a wrap. */
const NO_DEFINITION = {
  deps: NONE,
  readers: NONE,
  declared: false,
  validator: undefined,
} satisfies Partial<Node>;

/** @param depths by alias, the longest chain of aliases from it */
export function applyWraps(
  linker: Linker,
  wraps: ReadonlyMap<Name, readonly Contribution[]>,
  depths: ReadonlyMap<Node, number> | undefined,
): void {
  const { graph } = linker;
  // An alias's wrap copies the chain to the alias's target, so wrap the target first.
  const depthOf = (key: Name): number => depths?.get(graph.entries.get(key)!) ?? 0;
  for (const [key, list] of [...wraps].sort(([a], [b]) => depthOf(a) - depthOf(b))) {
    const entry = graph.entries.get(key);
    if (list.length > MAX_LAYERS) {
      const text = `${quote(key)} has more than ${MAX_LAYERS} wraps.`;
      graph.problems.push({ code: 'LIMIT_EXCEEDED', node: entry, text });
      continue;
    }
    for (const wrap of list) {
      if (entry) wrapEntry(linker, entry, wrap);
      else absent(graph, 'wraps', key, wrap);
      linker.run();
    }
  }
}

function wrapEntry(linker: Linker, entry: Node, { definition, origin, plugin }: Contribution): void {
  const { graph } = linker;
  const isFactory = kindOf(definition) === 'factory';
  const wrapper = isFactory ? (definition as Form).target : definition;
  const complain = (node: Node, text: string): void =>
    graph.invalid(node, `is wrapped by ${origin}, whose wrap ${text}`);
  if (typeof wrapper !== 'function' || isClass(wrapper)) {
    return complain(
      entry,
      `is ${isClass(wrapper) ? 'a class' : quote(wrapper)}, not a function or a factory.`,
    );
  }
  const settings: Settings = isFactory
    ? checkOptions('wrap', (definition as Form).options, entry, complain)
    : {};

  const wrapAround = (node: Node, inner: Node): Node => {
    const { tags, params } = node.settings;
    Object.assign(become(node, 'wrap', wrapper as Callback, inner), {
      settings: { ...settings, tags, params },
      ...NO_DEFINITION,
      plugin,
    } satisfies Partial<Node>);
    linker.link(node);
    return node;
  };

  /** An alias has no instances, so the wrap goes on a private copy of the chain to each node that has instances. */
  const copies = new Map<Node, Node>();
  const around = (target: Node, parent: Node): Node => {
    let copy = copies.get(target);
    if (copy) return copy;
    copies.set(target, (copy = graph.add(undefined, parent)));
    copy.onDemand = true;
    if (passesOn(target)) {
      const alias = become(copy, target.kind, undefined, target.inner && around(target.inner, copy));
      copy.settings = { ...target.settings, cases: undefined, tags: undefined };
      copy.original = target.original;
      copy.validator = target.validator;
      copy.paramsSource = target.paramsSource;
      copy.fallback = target.fallback && around(target.fallback, copy);
      for (const [name, node] of target.cases ?? []) alias.cases!.set(name, around(node, copy));
      return copy;
    }
    copy.lifetime = target.lifetime;
    copy.flyweight = target.flyweight;
    return wrapAround(copy, target);
  };

  const apply = (node: Node): void => {
    if (node.kind === 'missing') return;
    for (const named of node.named?.values() ?? []) {
      // An aliasing named constructor leads to nodes that are wrapped anyway, unless a case refers to another entry.
      if (builds(named)) apply(named);
      named.cases?.forEach((target, name, cases) => {
        if (node.cases!.get(name)!.kind === 'ref') cases.set(name, around(target, named));
      });
      if (named.fallback && node.fallback!.kind === 'ref') named.fallback = around(named.fallback, named);
    }
    if (node.cases) {
      leadsTo(node, ONWARD).forEach(apply);
    } else if (passesOn(node)) {
      node.inner = around(node.inner!, node);
    } else {
      const inner = become(graph.add(undefined, node), node.kind, node.target, node.inner);
      for (const field of [...Object.keys(NO_DEFINITION), 'contribution', 'plugin', 'settings'])
        Reflect.set(inner, field, Reflect.get(node, field));
      if (node.kind === 'value' || node.kind === 'input') inner.lifetime = node.lifetime;
      if (node.kind === 'input') graph.inputs.set(node.key!, inner);
      if (node.flyweight?.weak) inner.settings = { ...node.settings, dispose: false };
      // The wrap reads the source, so that its cache key has the complete params.
      inner.settings = { ...inner.settings, paramsFrom: undefined };
      wrapAround(node, inner);
    }
  };
  apply(entry);
}
