// Joins registries, plugins and overrides into one list of entries.
import { kindOf, type Form, type Name } from '../definitions/model.js';
import type { Location } from '../errors/container-error.js';
import { nameOf, quote, showLocation } from '../errors/wording.js';
import { isInjectable } from '../graph/classes.js';
import type { Graph } from '../graph/graph.js';
import { whyMissing } from '../graph/missing-key.js';
import { labelOf, newNode, type Node } from '../graph/node.js';
import type { Contribution } from '../graph/spec.js';
import { append, reachable } from '../graph/walk.js';
import { isObject } from '../params/fields.js';
import { classOf, Listing, listingOf } from './listing.js';
import { isName } from './options.js';
import { inOrder, type CheckedPlugin } from './plugins.js';

export interface Merged {
  /** Replacements for keys that no entry has. Such a key may still be a named constructor's. */
  readonly unmatched: Map<Name, Contribution>;
  readonly cases: Map<Name, Contribution[]>;
  readonly wraps: Map<Name, Contribution[]>;
}

export const OVERRIDE = 'an override';

/** Joins the registries, then applies the plugins, then the overrides. Each entry gets a node, yet to be defined. */
export function mergeRegistries(graph: Graph): Merged {
  const { registries, overrides } = graph.spec;
  const merged: Merged = { unmatched: new Map(), cases: new Map(), wraps: new Map() };
  const { entries } = graph;

  const each = (
    registry: unknown,
    origin: string,
    plugin: CheckedPlugin | undefined,
    take: (key: Name, contribution: Contribution) => void,
  ): void => {
    const listing = listingOf(registry);
    if (!(listing instanceof Listing)) {
      const text = `${origin} must be a plain object from keys to classes or definitions, not ${kindOf(registry) ? 'a definition' : quote(registry)}.`;
      return void graph.problems.push({ code: 'INVALID_DEFINITION', text });
    }
    listing.keys.forEach((key, index) =>
      take(key as Name, {
        definition: listing.definitions[index],
        origin,
        plugin: plugin?.name,
        locate: plugin?.locate,
      }),
    );
  };
  const provide = (key: Name, contribution: Contribution): void => {
    const first = entries.get(key);
    if (first) return clash(graph, quote(key), key, first.contribution!, contribution, TO_REPLACE);
    const node = isName(key) ? newNode(graph, key) : keyless(graph, key, contribution);
    node.contribution = contribution;
    entries.set(key, node);
  };
  const replace = (key: Name, contribution: Contribution): void => {
    const node = entries.get(key);
    const replaced = node?.contribution ?? merged.unmatched.get(key) ?? NOTHING;
    if (node) node.contribution = { ...contribution, replaced };
    else if (
      typeof key === 'function' &&
      !graph.spec.strict &&
      isInjectable(key) &&
      !graph.parent?.injectable(key) &&
      !graph.parent?.find(key)
    )
      provide(key, { ...contribution, replaced: { definition: key, origin: '' } });
    else merged.unmatched.set(key, { ...contribution, replaced });
  };

  registries.forEach((registry, index) =>
    each(registry, registries.length > 1 ? `registry ${index + 1}` : 'the registry', undefined, provide),
  );
  const plugins = graph.spec.plugins.length ? inOrder(graph) : [];
  const apply = (part: 'provides' | 'replaces' | 'cases' | 'wrap', take: typeof provide): void => {
    for (const plugin of plugins) each(plugin[part] ?? {}, `plugin ${quote(plugin.name)}`, plugin, take);
  };
  apply('provides', provide);
  apply('replaces', replace);
  if (plugins.length > 1) checkReplacements(graph, plugins, merged);
  apply('cases', (key, contribution) => append(merged.cases, key, contribution));
  apply('wrap', (key, contribution) => append(merged.wraps, key, contribution));
  for (const registry of overrides) each(registry, OVERRIDE, undefined, replace);
  return merged;
}

function keyless(graph: Graph, token: unknown, { definition, origin }: Contribution): Node {
  const Class = isObject(definition) ? classOf(definition) : undefined;
  const name = Class
    ? nameOf(Class)
    : graph.spec.unregistered
      ? 'the definition'
      : origin.replace('registry', 'item');
  return Object.assign(newNode(graph, name), { token, standsFor: Class });
}

/** Where several plugins replace one entry, the last must require the others. */
function checkReplacements(graph: Graph, plugins: readonly CheckedPlugin[], { unmatched }: Merged): void {
  const requiresOf = (name: string | undefined): readonly string[] =>
    plugins.find((plugin) => plugin.name === name)?.requires ?? [];
  for (const [key, last] of [
    ...Array.from(graph.entries, ([key, { contribution }]) => [key as Name, contribution!] as const),
    ...unmatched,
  ]) {
    const required = reachable(last.replaced?.replaced ? requiresOf(last.plugin) : [], requiresOf);
    for (let other = last.replaced; other?.replaced; other = other.replaced)
      if (!required.has(other.plugin!)) clash(graph, `the replacement of ${quote(key)}`, key, other, last);
  }
}

/** Stands for the replaced entry, where no entry has the replacement's key. */
const NOTHING: Contribution = { definition: undefined, origin: '' };

const TO_REPLACE = `To replace an entry, use "override" or a plugin's "replaces".`;

/** Reports a key or a case that is given twice. `remedy` is left out for a file. */
export function clash(
  graph: Graph,
  what: string,
  key: Name,
  first: Contribution,
  second: Contribution,
  remedy?: string,
): void {
  const location = whereIs(second) ?? whereIs(first);
  const [a, b] = [first, second].map((side) => {
    const place = side.plugin === undefined && whereIs(side);
    return place ? showLocation(place) : side.origin;
  });
  const text = `${what} is given twice: by ${a} and by ${b}.`;
  graph.problems.push({
    code: 'DUPLICATE_KEY',
    text,
    path: [key],
    location,
    remedy: location ? undefined : remedy,
  });
}

/** Reports that a plugin or an override acts on a key that isn't there. */
export function absent(graph: Graph, verb: string, key: Name, contribution: Contribution): void {
  if (key === undefined) {
    const text = `${contribution.origin} has no key, class or "as" to say what it replaces.`;
    return void graph.problems.push({ code: 'INVALID_DEFINITION', text });
  }
  const found = graph.find(key) ?? graph.parent?.injectable(key);
  const elsewhere =
    found?.graph === graph
      ? `that is ${labelOf(found)}. Name the whole entry.`
      : `that is the parent container's. ${contribution.origin === OVERRIDE ? 'Override' : 'Give the plugin to'} the container that registers it, and extend the result.`;
  const { code, text } = found ? { code: 'UNKNOWN_KEY' as const, text: elsewhere } : whyMissing(graph, key);
  graph.problems.push({
    code,
    text: `${contribution.origin} ${verb} ${quote(key)}, but ${text as string}`,
    path: [isName(key) ? key : nameOf(key)],
    location: whereIs(contribution),
  });
}

export function whereIs({ definition, locate }: Contribution): Location | undefined {
  return ((kindOf(definition) && (definition as Form).locate) || locate)?.([]);
}
