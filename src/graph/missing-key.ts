// Says why a key leads to no entry, and suggests what was meant.
import { didYouMean } from '../errors/suggest.js';
import { nameOf, quote } from '../errors/wording.js';
import { methodOf } from './classes.js';
import { leadsTo, ONWARD } from './edges.js';
import type { Fault } from './fault.js';
import type { Graph } from './graph.js';
import { labelOf } from './node.js';
import { describeForm } from './not-a-key.js';

/** Each suggestion reads every key, so only the first few problems get one. */
const MAX_SUGGESTIONS = 50;

/** Why `graph.find` found nothing. */
export function whyMissing(graph: Graph, key: unknown): Fault {
  const form = describeForm(key);
  if (form) return { code: 'UNKNOWN_KEY', text: `${form.what} is not a key.`, remedy: form.remedy };
  const candidates = graph.candidates(key);
  if (candidates.length) {
    return {
      code: 'AMBIGUOUS_KEY',
      text: `${quote(key)} could mean ${candidates.map(labelOf).join(' or ')}.`,
      remedy: `Ask for one by its key, or mark just one with "as: ${nameOf(key)}".`,
    };
  }
  const { problems, parent } = graph;
  const hint =
    (problems.length < MAX_SUGGESTIONS && (hintIn(graph, key) || (parent && hintIn(parent, key)))) || '';
  return { code: 'UNKNOWN_KEY', text: `${quote(key)} is not registered.${hint}`, hasHint: hint !== '' };
}

function hintIn(graph: Graph, key: unknown): string {
  if (typeof key === 'symbol') return namesakeHint(graph, key);
  if (key === 'container') return ' To resolve later, inject lazy(key) or scopes().';
  if (typeof key !== 'function') return constructorHint(graph, key) || didYouMean(key, graph.keys());
  for (const [Class, [node]] of graph.ofClass) {
    if (Object.prototype.isPrototypeOf.call(key, Class as object))
      return ` ${labelOf(node!)} is a subclass of it: add "as: ${nameOf(key)}" there.`;
  }
  return namesakeHint(graph, key);
}

/** For a dotted key whose static method exists, but is not among the `constructors`. */
function constructorHint(graph: Graph, key: unknown): string {
  if (typeof key !== 'string') return '';
  const dot = key.lastIndexOf('.');
  const owner = dot > 0 && graph.find(key.slice(0, dot));
  if (!owner) return '';
  const name = key.slice(dot + 1);
  const cases = owner.cases ? leadsTo(owner, ONWARD) : [];
  const lacking = cases.some((node) => node.named?.has(name))
    ? cases.find((node) => !node.named?.has(name))
    : owner.kind === 'class' && methodOf(owner.target, name) && owner;
  return lacking ? ` Add ${quote(name)} to the "constructors" of ${labelOf(lacking)}.` : '';
}

/** A module that is loaded twice makes each of its classes and symbols twice. */
function namesakeHint({ answering, ofClass, entries }: Graph, key: unknown): string {
  const name = nameOfKey(key);
  for (const [other, found] of name ? [...answering, ...ofClass, ...entries] : []) {
    if (typeof other !== typeof key || nameOfKey(other) !== name) continue;
    const what = typeof key === 'symbol' ? 'symbol' : 'class';
    return ` ${labelOf([found].flat()[0]!)} is registered with another ${what} of that name. Is its module loaded twice?`;
  }
  return '';
}

function nameOfKey(key: unknown): string | undefined {
  return typeof key === 'symbol' ? key.description : typeof key === 'function' ? key.name : undefined;
}
