// Where unset variables are allowed, their text is a placeholder for their values. This finds the issues that a
// placeholder causes outside its own field: in a refinement or a union around it, or in a transform that throws.
import { segmentsOf, type RawIssue } from '../../params/issues.js';
import { elementAt, fieldsOf, itemsOf, placeOf, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import { hasVariables } from '../variables/syntax.js';

export function holdsPlaceholder(element: Element, problems: Problems): boolean {
  if (hasVariables(element.value)) return problems.isExplained(placeOf(element));
  return [...itemsOf(element), ...fieldsOf(element).values()].some((one) => holdsPlaceholder(one, problems));
}

export function followsFromPlaceholder(issue: RawIssue, params: Element, problems: Problems): boolean {
  const at = elementAt(params, segmentsOf(issue));
  if (!holdsPlaceholder(at, problems)) return false;
  if (hasVariables(at.value) || issue.code === 'custom') return true;
  const members = issue.errors ?? [];
  return members.some((issues) => issues.every((one) => followsFromPlaceholder(one, at, problems)));
}
