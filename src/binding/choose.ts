// Which case some params name, and what to say if there is none.
import { didYouMean } from '../errors/suggest.js';
import { quote, quoteAll } from '../errors/wording.js';
import type { Redact } from '../graph/fault.js';
import { byOf, labelOf, type Node } from '../graph/node.js';
import { atOnce } from '../outcomes/failure.js';
import { fieldOf, isObject, isPlain, merge } from '../params/fields.js';
import type { Route } from './route.js';

/** The name in the caller's params or the bound ones. `undefined` asks for the default. */
export function caseName({ node, bound, by, preset }: Route, given: unknown): unknown {
  if (typeof by === 'string') {
    const inherits = given === undefined || (isPlain(bound) && isPlain(given) && !Object.hasOwn(given, by));
    return fieldOf(inherits ? bound : given, by);
  }
  const params = merge(bound, given);
  if (params === undefined && preset !== undefined) return undefined;
  return atOnce(node, 'by', by(params ?? {}));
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
