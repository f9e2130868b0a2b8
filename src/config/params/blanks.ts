// Leaves out a field that is `${NAME:-}` alone, where the variable gives nothing and the empty text is refused.
import type { Node } from '../../graph/node.js';
import { segmentsOf, type RawIssue } from '../../params/issues.js';
import { fieldShapes, shapesOf } from '../format/shapes.js';
import { fieldsOf, isList, isMapping, itemsOf, type Element } from '../parsing/element.js';
import { destinationOf, nestedIn } from './destination.js';
import { preview, type Context } from './file-params.js';
import type { Waitable } from './waitable.js';
import { issuesIn, outcomeAt } from './trial.js';

type Blank = readonly [path: readonly PropertyKey[], element: Element];

/** The blank fields of `params` that a selector or a schema refuses. */
export function* refusedBlanks(node: Node, params: Element, context: Context): Waitable<Element[]> {
  const { variables, key } = context;
  const blanks = blanksIn(params, context);
  if (!blanks.length) return [];

  const { unmatched } = destinationOf(node, preview(params, variables));
  const refused = unmatched.flatMap((name) => {
    const field = fieldsOf(params).get(name);
    return field && variables.isBlank(field) ? field : [];
  });
  // With a blank name left out, the default case may be chosen.
  const destination = destinationOf(node, preview(withoutFields(params, refused), variables));
  const verdicts = [];
  for (const leaf of destination.leaves) {
    const paths = new Set(pathsOf(issuesIn(yield* outcomeAt(leaf))));
    verdicts.push({ paths, shapes: shapesOf(leaf.node.validator?.schema) });
  }
  for (const [path, element] of blanks) {
    // Where the case is still open, each case that has the field must refuse it.
    const refusing = verdicts.filter(({ paths }) => paths.has(textOf(path)));
    const others = verdicts.filter((verdict) => !refusing.includes(verdict));
    if (refusing.length && !others.some(({ shapes }) => fieldShapes(shapes, String(path[0])).length))
      refused.push(element);
  }

  for (const [taker, item] of nestedIn(destination, params))
    refused.push(...(yield* refusedBlanks(taker, item, context)));
  // Where unset variables are allowed, expanding one marks its field, so that its absence isn't reported.
  for (const element of refused) variables.expand(element, key);
  return refused;
}

export function withoutFields(element: Element, unwanted: readonly Element[]): Element {
  if (!unwanted.length) return element;
  if (isList(element))
    return { ...element, value: element.value.map((item) => withoutFields(item, unwanted)) };
  if (!isMapping(element)) return element;
  const kept = [...element.value].filter(([, field]) => !unwanted.includes(field));
  return { ...element, value: new Map(kept.map(([name, field]) => [name, withoutFields(field, unwanted)])) };
}

function blanksIn(element: Element, context: Context, path: readonly PropertyKey[] = []): Blank[] {
  return [
    ...itemsOf(element).flatMap((item, index) => blanksIn(item, context, [...path, index])),
    ...[...fieldsOf(element)].flatMap(([name, field]): Blank[] =>
      context.variables.isBlank(field)
        ? [[[...path, name], field]]
        : blanksIn(field, context, [...path, name]),
    ),
  ];
}

/** The fields that the issues are about, those within a union's members included. */
function pathsOf(issues: readonly RawIssue[], outer: readonly PropertyKey[] = []): string[] {
  return issues.flatMap((issue) => {
    const path = [...outer, ...segmentsOf(issue)];
    return [textOf(path), ...pathsOf(issue.errors?.flat() ?? [], path)];
  });
}

function textOf(path: readonly PropertyKey[]): string {
  return JSON.stringify(path.map(String));
}
