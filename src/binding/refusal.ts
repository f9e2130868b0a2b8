// Turns what is wrong with some params into one failure, with the full path of each field.
import type { Issue } from '../errors/container-error.js';
import { didYouMean } from '../errors/suggest.js';
import { printable, quote, quoteAll, showField, showList } from '../errors/wording.js';
import type { Redact } from '../graph/fault.js';
import { byOf, labelOf, type Node } from '../graph/node.js';
import { unresolvedParams } from '../graph/unresolved-params.js';
import { blame, Failure } from '../outcomes/failure.js';
import { isObject } from '../params/fields.js';
import type { Bindings } from './bindings.js';
import type { Route } from './route.js';
import { sourceLabel, sourcesFor } from './sources.js';

/** Where in a `nested` tree some params lie. */
export interface Nesting {
  /** The step whose params hold the nested field, and that step's own nesting. */
  readonly route: Route;
  readonly outer: Nesting | undefined;
  readonly depth: number;
  readonly field: PropertyKey;
  /** The item's index in a list, or its name in a record. */
  readonly index: PropertyKey | undefined;
}

export interface Complaint {
  readonly route: Route;
  readonly nesting: Nesting | undefined;
  readonly at: readonly PropertyKey[];
  readonly message: string;
  /** A schema's message is about a field. The other two are whole sentences that name their entry. */
  readonly by: 'schema' | 'selector' | 'lifetime';
  /** Whether the caller gave the outermost field, which rules out the sources at that level. */
  readonly isCallers: boolean;
}

/** The nodes that some params passed through, and the faulty field's path in those params. */
interface NestingLevel {
  readonly nodes: readonly Node[];
  readonly path: readonly PropertyKey[];
}

/** @param from the first step to put on the failure's path. The caller adds earlier steps */
export function refusal(complaints: readonly Complaint[], bindings: Bindings, from?: Route): Failure {
  const first = complaints[0]!;
  const levels = levelsOf(first);
  const { nodes, path } = levels[0]!;
  const issues = complaints.map((one) => ({
    path: showField(levelsOf(one)[0]!.path),
    message: one.message + sourceNote(one),
  }));
  const withAlias = (node: Node): Node[] => {
    const alias = first.by !== 'lifetime' && bindings.boundParams(node)?.boundBy;
    return alias ? [alias, node] : [node];
  };
  const refused = new Failure({
    code: complaints.every(({ by }) => by === 'selector') ? 'UNKNOWN_CASE' : 'INVALID_PARAMS',
    text:
      issues.length === 1 && first.by !== 'schema' && !first.nesting
        ? issues[0]!.message
        : showList(`invalid params for ${labelOf(nodes.at(-1)!)}:`, issues, showIssue),
    issues,
    remedy: remedyFor(complaints, bindings),
    location: bindings.graph.spec.locateIssue?.(nodes.flatMap(withAlias), path),
  });
  const passed = levels.flatMap((level) => level.nodes).slice(from?.up?.steps().length);
  return passed.reduceRight((inner, node) => blame(inner, node), refused);
}

/** Outermost first. */
function levelsOf({ route, nesting, at }: Complaint): NestingLevel[] {
  const nodesOn = (last: Route): Node[] => last.steps().map(({ node }) => node);
  const levels = [{ nodes: nodesOn(route), path: at }];
  for (; nesting; nesting = nesting.outer) {
    const path = [nesting.field, nesting.index ?? [], levels.at(-1)!.path].flat();
    levels.push({ nodes: nodesOn(nesting.route), path });
  }
  return levels.reverse();
}

/** Examines only the first few complaints, since each may walk all the bound params. */
function remedyFor(complaints: readonly Complaint[], bindings: Bindings): string | undefined {
  return complaints
    .slice(0, 20)
    .flatMap((complaint) => (complaint.by === 'lifetime' ? [] : levelsOf(complaint)))
    .flatMap(({ nodes, path }) =>
      nodes.map((node) => unresolvedParams([node.settings.params, bindings.boundParams(node)?.params], path)),
    )
    .find(Boolean);
}

/** The sources that may have given the faulty field, or a `nested` item that holds it. Outermost first. */
export function sourcesAtFault({ route, nesting, at, by, isCallers }: Complaint): Node[] {
  if (by === 'lifetime') return [];
  const levels = [sourcesFor(route, at[0])];
  for (; nesting; nesting = nesting.outer) levels.push(sourcesFor(nesting.route, nesting.field));
  if (isCallers) levels.pop();
  return levels.reverse().flat();
}

function sourceNote(complaint: Complaint): string {
  const labels = [...new Set(sourcesAtFault(complaint).map(sourceLabel))];
  return labels.length ? ` (params from ${labels.join(' and ')})` : '';
}

function showIssue({ path, message }: Issue): string {
  return `${path && `${path}: `}${printable(message)}`;
}

export function whyNoCase(select: Node, name: unknown, redact: Redact, suggests: boolean): string {
  const by = byOf(select);
  const names = [...select.cases!.keys()];
  const shown = isObject(name) ? '' : redact(String(name));
  const fault =
    name === undefined
      ? `needs ${typeof by === 'string' ? `the field ${redact(quote(by))}` : 'its "by" function'} to name a case`
      : isObject(name)
        ? `got ${quote(name)} for the name of a case`
        : shown === String(name)
          ? `has no case ${quote(shown)}`
          : `has no case for the value of ${quote(shown)} (a variable's value is never shown)`;
  const listed = names.length ? `The cases are ${quoteAll(names)}.` : 'It has no cases.';
  const isByACase = name === undefined && names.includes(by as string);
  const hint = isByACase ? ' "by" names a field. To choose a case, name it in "params".' : '';
  return `${labelOf(select)} ${fault}.${suggests ? didYouMean(name, names) : ''} ${listed}${hint}`;
}
