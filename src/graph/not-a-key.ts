// Messages for a marker or a definition that stands where only a key can.
import { KIND, type Kind } from '../definitions/model.js';
import { nameOf } from '../errors/wording.js';
import { peek } from '../params/fields.js';

const BUILD = 'Register it, or pass it to build() if it is transient.';
const REGISTER = 'Register it, and ask for its key.';

const DEFINITIONS: Partial<Record<Kind, string>> = {
  class: BUILD,
  factory: BUILD,
  ref: BUILD,
  select: BUILD,
  value: REGISTER,
  input: REGISTER,
};

const MARKER_CALLS: Partial<Record<Kind, string>> = {
  optional: 'has(key) and resolve(key)',
  all: 'resolveAll(tag)',
  lazy: 'resolver(key)',
};

/** `the marker optional()`, and what to do instead. `undefined` if no builder or marker made the value. */
export function describeForm(value: unknown): { what: string; remedy?: string } | undefined {
  const kind = peek(value, KIND) as Kind | undefined;
  if (typeof kind !== 'string') return undefined;
  if (kind === 'plugin') return { what: 'a plugin' };
  if (kind === 'flyweight') return { what: 'the lifetime flyweight()' };
  if (DEFINITIONS[kind])
    return { what: `the definition ${kind === 'class' ? 'provide' : kind}()`, remedy: DEFINITIONS[kind] };
  const call = MARKER_CALLS[kind];
  return {
    what: `the marker ${nameOf(kind)}()`,
    remedy: `A marker belongs in "deps".${call ? ` Here, use ${call}.` : ''}`,
  };
}
