// Most params go straight to a class, or through one selector. Once the binder has shown that a value of
// the field leads to such a class, later resolves skip it.
import { blameParams, type Early } from '../binding/binder.js';
import { cacheKeyOf } from '../binding/flyweight-key.js';
import { blame } from '../outcomes/failure.js';
import { builds, byOf, Call, hasOneInstance, type Node } from '../graph/node.js';
import { Pending } from '../outcomes/pending.js';
import { Snapshot, type CacheKey } from '../params/cache-key.js';
import type { Fields } from '../params/fields.js';
import type { Outcome } from '../params/validator.js';
import { flyweightFor } from '../lifetimes/flyweights.js';
import { bind, codeFor, run } from '../interpreter/interpreter.js';
import { compileShortcut } from './shortcut-compiler.js';
import type { Job, Runtime } from '../lifetimes/state.js';

export type ShortcutCode = (node: Node, params: unknown, job: Job) => unknown;

export class Shortcut {
  uses = 0;
  code: ShortcutCode | undefined;
  /** For a selector: the classes by the values of its field that have chosen them. */
  readonly leaves = new Map<unknown, Node>();

  /** @param field a selector's, or none where the node itself takes the params */
  constructor(readonly field: string | undefined) {}
}

/** What resolves `node` with params: generated code if it is hot. */
export function shortcutFor(node: Node, runtime: Runtime): ShortcutCode {
  const shortcut = node.shortcut as Shortcut | undefined;
  if (shortcut === undefined) return runBound;
  if (shortcut.code === undefined && ++shortcut.uses >= runtime.hotAfter)
    shortcut.code = (runtime.generates && compileShortcut(node, shortcut, runtime)) || takeShortcut;
  return shortcut.code ?? takeShortcut;
}

/** @param parsed what the schema has already said */
export function takeShortcut(node: Node, params: unknown, job: Job, parsed?: Outcome): unknown {
  const { field, leaves } = node.shortcut as Shortcut;
  const leaf =
    field === undefined ? node : typeof params === 'object' && leaves.get((params as Fields | null)?.[field]);
  if (!leaf) return runBound(node, params, job);

  const { validator, flyweight } = leaf;
  if (field !== undefined && validator?.strict?.includes(field) === false) return runBound(node, params, job);
  let data = params;
  let cacheKey: CacheKey | undefined;
  let early: Early | undefined;
  try {
    if (validator) {
      const checked = parsed ?? validator.run(params);
      if ((checked as Outcome).success) data = (checked as { data: unknown }).data;
      else early = { checked };
    }
    if (flyweight && !early) {
      const snapshot = new Snapshot();
      cacheKey = cacheKeyOf(leaf, leaf, data, snapshot);
      // The binder finds out whether the schema made the new object.
      if (snapshot.novel && !flyweight.key && validator)
        early = { checked: { success: true, data }, novel: true };
    }
  } catch (error) {
    throw blameSchema(error, node, leaf, params);
  }
  if (early) return runBound(node, params, job, early);

  const call = new Call(leaf, data, undefined, undefined, cacheKey);
  const code = flyweight ? flyweightFor : codeFor(leaf, job.scope.runtime);
  if (leaf === node) return code(call, job);
  try {
    const result = code(call, job);
    return job.waiting ? passedThrough(result, node) : result;
  } catch (error) {
    throw blame(error, node);
  }
}

export function blameSchema(error: unknown, node: Node, leaf: Node, params: unknown): unknown {
  const failure = blameParams(error, leaf, params);
  return leaf === node ? failure : blame(failure, node);
}

/** Puts the selector on the path of a result that may yet fail. */
export function passedThrough(result: unknown, node: Node): unknown {
  return result instanceof Pending ? Object.assign(result.next(), { node }) : result;
}

export function runBound(node: Node, params: unknown, job: Job, early?: Early): unknown {
  const call = bind(node, params, job, early);
  if (call instanceof Call) learn(call, params);
  return run(call, job);
}

function learn({ node, inner }: Call, params: unknown): void {
  const leaf = inner?.node ?? node;
  const by = byOf(node);
  const { params: bound } = node.settings;
  if (!builds(leaf) || leaf.inner || hasOneInstance(leaf) || leaf.settings.params !== undefined) return;
  if (leaf.readers.some((reader) => reader.inner)) return;
  if (leaf === node) return void (node.shortcut ??= new Shortcut(undefined));
  if (!node.cases || bound !== undefined || typeof by !== 'string' || by in Object.prototype) return;
  const name = (params as Fields | null)?.[by];
  // The fallback takes any value, so remembering those would never end.
  if (typeof params !== 'object' || name === undefined || leaf === node.fallback) return;
  const shortcut = (node.shortcut ??= new Shortcut(by)) as Shortcut;
  if (shortcut.leaves.has(name)) return;
  shortcut.leaves.set(name, leaf);
  shortcut.code = undefined;
}
