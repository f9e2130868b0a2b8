import type { Issue } from '../errors/container-error.js';
import { printable, showField, showList } from '../errors/wording.js';
import type { Fields } from '../params/fields.js';
import { blame, Failure } from '../outcomes/failure.js';
import type { Graph } from '../graph/graph.js';
import { labelOf, NONE, type Node } from '../graph/node.js';
import { unresolvedParams } from '../outcomes/unresolved-params.js';

/** How some params came to a node. */
export class Route {
  /** Levels of `nested` above it. */
  depth: number;
  /** Where these params lie in the parent's, on the first step of a `nested` level. */
  at: readonly PropertyKey[] = NONE;
  /** The fields that selectors read on the way. */
  fields: readonly string[] = NONE;
  /** Those of them that were absent, with their defaults. */
  presets: Fields | undefined;
  /** Set if the caller chose another case than the bound params name: the first step whose own are for this one. */
  switched: Route | undefined;
  /** A `by` function chose the case, and may have read any field. */
  computed = false;
  /** A fallback took the params, so the fields may hold any value. */
  fellBack = false;
  /** On a flyweight's step: the step whose schema made its params, and from what. */
  parsed: readonly [Route, unknown] | undefined;

  constructor(
    readonly node: Node,
    readonly up?: Route,
  ) {
    this.depth = up?.depth ?? 0;
  }

  /** The same params, passed on. */
  to(node: Node): Route {
    const onward = new Route(node, this);
    onward.fields = this.fields;
    onward.presets = this.presets;
    onward.switched = this.switched;
    onward.computed = this.computed;
    onward.fellBack = this.fellBack;
    return onward;
  }

  /** A part of these params, taken as another node's. */
  into(node: Node, at: readonly PropertyKey[]): Route {
    const onward = new Route(node, this);
    onward.depth++;
    onward.at = at;
    return onward;
  }

  /** From the first step to this one. */
  steps(): Route[] {
    const steps: Route[] = [this];
    for (let step = this.up; step; step = step.up) steps.push(step);
    return steps.reverse();
  }
}

export interface Complaint {
  readonly route: Route;
  readonly at: readonly PropertyKey[];
  readonly message: string;
  /** A schema's issue is about a field. The others are whole sentences that name their entry. */
  readonly by: 'schema' | 'selector' | 'lifetime';
}

export function refusal(complaints: readonly Complaint[], graph: Graph): Failure {
  const first = complaints[0]!;
  const steps = first.route.steps();
  const issues = complaints.map((complaint) => ({
    path: showField(fieldPath(complaint)),
    message: complaint.message,
  }));
  const subject = steps.findLast((step) => !step.depth)!.node;
  const standsAlone = issues.length === 1 && first.by !== 'schema' && !first.route.depth;
  const refused = new Failure({
    code: complaints.every(({ by }) => by === 'selector') ? 'UNKNOWN_CASE' : 'INVALID_PARAMS',
    text: standsAlone
      ? first.message
      : showList(`invalid params for ${labelOf(subject)}:`, issues, showIssue),
    issues,
    remedy: remedyFor(complaints),
    location: graph.sources.locateIssue?.(first),
  });
  return steps.reduceRight((inner, { node }) => blame(inner, node), refused);
}

/** Only the first few complaints are looked into, since each may walk all the bound params. */
function remedyFor(complaints: readonly Complaint[]): string | undefined {
  for (const { route, at, by } of complaints.slice(0, 20)) {
    let path = at;
    for (let step: Route | undefined = route; step && by !== 'lifetime'; step = step.up) {
      const remedy = unresolvedParams(step.node, path);
      if (remedy) return remedy;
      path = [...step.at, ...path];
    }
  }
  return undefined;
}

function showIssue({ path, message }: Issue): string {
  return `${path && `${path}: `}${printable(message)}`;
}

export function fieldPath({ route, at }: Complaint): PropertyKey[] {
  return [...route.steps().flatMap((step) => step.at), ...at];
}
