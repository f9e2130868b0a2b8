// Suggests a marker in a file's syntax, for an unknown key that seems meant as one: `scopes()`, `config.port`.
import { quote } from '../../errors/wording.js';
import type { Problem } from '../../graph/fault.js';
import type { Graph } from '../../graph/graph.js';
import { isPlain } from '../../params/fields.js';

/** No one writes a longer path, and each segment costs a look-up. */
const MAX_SEGMENTS = 20;

export function withMarkerHint(problem: Problem): Problem {
  const { code, text, node, wanted, location, hasHint } = problem;
  if (code !== 'UNKNOWN_KEY' || typeof text !== 'string' || typeof wanted !== 'string') return problem;
  if (!node || !location || node.plugin !== undefined) return problem;

  // Within a marker or a `ref`, only a key will do.
  const { deps = [], paramsFrom } = node.settings;
  const isDep = Object.values(deps).includes(wanted);
  const isSource = (isPlain(paramsFrom) ? Object.values(paramsFrom) : [paramsFrom]).includes(wanted);
  const marker =
    (isDep ? calledMarker(wanted) : undefined) ??
    ((isDep || isSource) && !hasHint ? fieldMarker(wanted, node.graph) : undefined);
  return marker ? { ...problem, text: `${text} ${hasHint ? 'Or' : 'Did you mean'} ${marker}?` } : problem;
}

/** For a marker that is written as in code, or by its name alone. */
function calledMarker(text: string): string | undefined {
  const [, bare] = /^(consumer|scopes)(?:\(\))?$/.exec(text) ?? [];
  if (bare) return `{ ${bare}: true }`;
  const [, kind, list] = /^(optional|all|lazy|param|current|field|nested)\(([^()]+)\)$/.exec(text) ?? [];
  if (!list) return undefined;
  const [first, ...rest] = list.split(',').map((part) => part.trim().replace(/^(['"])(.*)\1$/, '$2'));
  if (kind === 'field') return rest.length ? showFieldMarker(first!, rest) : undefined;
  if (kind === 'nested')
    return rest.length === 1 ? `{ nested: ${showName(first!)}, key: ${showName(rest[0]!)} }` : undefined;
  return rest.length ? undefined : `{ ${kind}: ${showName(first!)} }`;
}

/** For a registered key with a path after it. A key may have dots of its own, so the longest wins. */
function fieldMarker(text: string, graph: Graph): string | undefined {
  const names = text.split('.');
  if (names.length > MAX_SEGMENTS || names.includes('')) return undefined;
  for (let length = names.length - 1; length > 0; length--) {
    const key = names.slice(0, length).join('.');
    if (graph.find(key)) return showFieldMarker(key, names.slice(length));
  }
  return undefined;
}

function showFieldMarker(key: string, path: readonly string[]): string {
  return `{ field: ${showFieldPath(path)}, key: ${showName(key)} }`;
}

/** A field's name, or a list of them, as YAML has it. */
export function showFieldPath(path: readonly string[]): string {
  const segments = path
    .map((segment) => (/^(0|[1-9]\d*)$/.test(segment) ? segment : showName(segment)))
    .join(', ');
  return path.length > 1 ? `[${segments}]` : segments;
}

function showName(name: string): string {
  return /^(?!(true|false|null)$)[a-z_][\w.-]{0,99}$/i.test(name) ? name : quote(name);
}
