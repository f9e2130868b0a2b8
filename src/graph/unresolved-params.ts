// Explains a failure caused by a definition or a marker inside `params`. Creation can't refuse that, since a class may
// want a definition as data.
import { KIND } from '../definitions/model.js';
import { isPlain } from '../params/fields.js';

const REMEDY =
  'A definition inside "params" is not resolved: it is passed as data. To take params from an entry, use "paramsFrom".';

/** The remedy, if any of these bound params have a definition on the way to the field `at`, or inside it. */
export function unresolvedParams(bound: readonly unknown[], at: readonly PropertyKey[]): string | undefined {
  // A set ends the walk on circular params. Descriptors are read so that no getter of the user's runs.
  const parts = new Set(bound.map((params) => follow(params, at)));
  for (const part of parts) {
    if (!isPlain(part) && !Array.isArray(part)) continue;
    if (KIND in part) return REMEDY;
    for (const { value } of Object.values(Object.getOwnPropertyDescriptors(part))) parts.add(value);
  }
  return undefined;
}

/** What lies at a path, or the first definition on the way there. */
function follow(params: unknown, at: readonly PropertyKey[]): unknown {
  return at.reduce<unknown>(
    (part, name) =>
      KIND in Object(part) ? part : Object.getOwnPropertyDescriptor(Object(part), name)?.value,
    params,
  );
}
