// Expands the variables in an option, such as `max` or `lifetime`. Those in data wait for their schema.
import { BROKEN, type Element, type Scalar } from '../parsing/element.js';
import type { Variables } from '../variables/variables.js';
import { readingsOf } from './shapes.js';

/** @param isNeeded whether the variable must be set even where unset ones are allowed */
export function expandOption(
  element: Element,
  key: string | undefined,
  variables: Variables,
  isNeeded = false,
): Element {
  const unexpanded = element.value as string;
  const { text, alone, failed } = variables.expand(element, key, undefined, isNeeded);
  if (failed) return { ...element, value: BROKEN, unexpanded };
  const isTaken = (reading: unknown): boolean =>
    element.takes === 'false' ? text === 'false' : typeof reading === element.takes;
  const value = ((alone ? readingsOf(text).find(isTaken) : undefined) ?? text) as Scalar;
  if (typeof value === 'string') variables.names.set(value, unexpanded);
  return { ...element, value, unexpanded };
}
