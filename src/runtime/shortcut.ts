// Most params go straight to a class, or through one selector. Once the binder has shown that a value of
// the field leads to such a class, later resolves skip it.
import type { Early } from '../graph/binder.js';
import { blameParams } from '../graph/binder.js';
import { blame } from '../graph/failure.js';
import { builds, Call, isHeld, type Node } from '../graph/node.js';
import { Pending } from '../graph/pending.js';
import { Snapshot } from '../params/cache-key.js';
import type { Fields } from '../params/fields.js';
import type { Outcome } from '../params/validator.js';
import { flyweightFor } from './flyweights.js';
import { bind, codeFor, run } from './interpreter.js';
import type { Job } from './state.js';

export function runWith(node: Node, params: unknown, job: Job, patient: boolean): unknown {
  const { shortcuts } = node;
  const leaf =
    shortcuts === undefined
      ? node
      : typeof params === 'object' && shortcuts.get((params as Fields | null)?.[node.field]);
  if (!leaf || !leaf.direct) return runBound(node, params, job, patient);

  const { validator, flyweight } = leaf;
  let data = params;
  if (validator) {
    if (validator.pace !== 'sync' || validator.refused.length) return runBound(node, params, job, patient);
    let outcome: Outcome;
    try {
      outcome = validator.schema.safeParse!(params);
    } catch (error) {
      return runBound(node, params, job, patient, { error });
    }
    if (!outcome.success) return runBound(node, params, job, patient, { outcome });
    data = outcome.data;
  }
  let cacheKey: string | undefined;
  if (flyweight) {
    const snapshot = new Snapshot();
    try {
      cacheKey = flyweight.key ? snapshot.of(flyweight.key(data)) : snapshot.ofParams(data, validator?.names);
    } catch (error) {
      throw leaf === node ? blameParams(error, leaf) : blame(blameParams(error, leaf), node);
    }
    // The binder finds out whether the schema made the new object.
    if (snapshot.novel && !flyweight.key && validator) {
      return runBound(node, params, job, patient, { outcome: { success: true, data }, novel: true });
    }
  }

  const call = new Call(leaf, data, undefined, undefined, cacheKey);
  const code = flyweight ? flyweightFor : codeFor(leaf, job.scope.runtime);
  if (leaf === node) return code(call, job);
  try {
    const result = code(call, job);
    return job.waiting && result instanceof Pending ? Object.assign(result.next(), { node }) : result;
  } catch (error) {
    throw blame(error, node);
  }
}

function runBound(node: Node, params: unknown, job: Job, patient: boolean, early?: Early): unknown {
  const call = bind(node, params, job, patient, early);
  if (call instanceof Call) learn(call, params);
  return run(call, job);
}

function learn({ node, inner }: Call, params: unknown): void {
  const leaf = inner?.node ?? node;
  const { by = 'type', params: bound } = node.settings;
  if (!builds(leaf) || leaf.inner || isHeld(leaf) || leaf.settings.params !== undefined) return;
  leaf.direct = !leaf.readers.some((reader) => reader.inner);
  if (!node.cases || bound !== undefined || typeof by !== 'string' || by in Object.prototype) return;
  const name = (params as Fields | null)?.[by];
  // The fallback takes any value, so remembering those would never end.
  if (typeof params !== 'object' || name === undefined || leaf === node.fallback) return;
  node.field = by;
  (node.shortcuts ??= new Map()).set(name, leaf);
}
