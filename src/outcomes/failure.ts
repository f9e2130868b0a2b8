// An error on its way out of a resolve, and how it becomes a `ContainerError`.
import type { Name } from '../definitions/model.js';
import { ContainerError, type ErrorCode } from '../errors/container-error.js';
import { MAX_CHAIN, MAX_OBJECTS } from '../errors/limits.js';
import { count, indented, messageOf, nameOf, quote, showLocation, showPath } from '../errors/wording.js';
import type { Fault, Redact } from '../graph/fault.js';
import { labelOf, locationOf, type Node } from '../graph/node.js';
import { unresolvedParams } from '../graph/unresolved-params.js';
import { isPromise, peek } from '../params/fields.js';

/**
 * A fault, with the path of keys that it has propagated through as a linked list. It is immutable, because all
 * resolves that wait for one construction get the same failure, and each adds its own path.
 */
export class Failure {
  constructor(
    readonly fault: Fault,
    readonly key?: Name,
    readonly inner?: Failure,
  ) {}
}

/** The failure behind each `ContainerError`, so that an error from `lazy` in a constructor isn't wrapped twice. */
const failures = new WeakMap<object, Failure>();

export function failure(code: ErrorCode, node: Node | undefined, text: string, remedy?: string): Failure {
  return new Failure({ code, node, text, remedy });
}

/** Adds the node's key to the path of a failure. Any other error first becomes a `CONSTRUCTION_FAILED` of this node. */
export function blame(thrown: unknown, node: Node): Failure {
  const inner =
    thrown instanceof Failure
      ? thrown
      : (failures.get(thrown as object) ??
        new Failure({
          code: 'CONSTRUCTION_FAILED',
          node,
          cause: thrown,
          remedy:
            peek(thrown, 'name') === 'TypeError'
              ? (unresolvedParams([node.settings.params], []) ?? lacksDeps(node))
              : undefined,
          text: (redact) =>
            `${node.kind === 'wrap' ? `plugin ${quote(node.plugin)}'s wrap of` : 'building'} ${labelOf(node)} failed: ${indented(redact(messageOf(thrown)))}`,
        }));
  return node.key === undefined ? inner : new Failure(inner.fault, node.key, inner);
}

/** A hint for a constructor with more parameters than deps. Creation allows that, as parameters may be optional. */
function lacksDeps(node: Node): string | undefined {
  const { kind, target, deps, settings, validator } = node;
  const given = deps.length + (validator || settings.params !== undefined ? 1 : 0);
  const declared = kind === 'class' && settings.via === undefined ? target.length : 0;
  if (declared <= given) return undefined;
  return `${nameOf(target)} declares ${count(declared, 'parameter')} and has ${count(deps.length, 'dep')}. Is "deps" complete?`;
}

/** Returns the result of an option's function that must be synchronous, and throws if it is a promise. */
export function atOnce(node: Node, option: string, result: unknown): unknown {
  if (!isPromise(result)) return result;
  result.catch(() => {});
  throw failure(
    'INVALID_DEFINITION',
    node,
    `the "${option}" function of ${labelOf(node)} returned a promise. It can't be async.`,
  );
}

export function pathOf(failure: Failure): Name[] {
  const path: Name[] = [];
  for (let link = failure; link.inner; link = link.inner) path.push(link.key!);
  return path;
}

export function toError(thrown: unknown, redact: Redact): unknown {
  if (!(thrown instanceof Failure)) return thrown;
  const path = pathOf(thrown);
  const fault = overflowed(thrown.fault, path) ?? thrown.fault;
  const error = errorFor(fault, path, redact);
  failures.set(error, thrown);
  return error;
}

/** @param trail replaces the message's `path:` line */
export function errorFor(
  fault: Fault,
  path: readonly Name[],
  redact: Redact,
  trail?: string,
): ContainerError {
  const { code, text, node, remedy, hasHint: _, location = locationOf(node), ...details } = fault;
  const lines = [
    typeof text === 'string' ? text : text(redact),
    trail ?? (path.length > 1 && `path: ${showPath(path)}`),
    location && `at ${showLocation(location)}`,
    remedy,
  ];
  return new ContainerError(code, lines.filter(Boolean).join('\n'), { ...details, path, location });
}

export function tooMany(node: Node): Fault {
  return {
    code: 'LIMIT_EXCEEDED',
    node,
    text: `resolving ${labelOf(node)} would build more than ${MAX_OBJECTS} objects.`,
    remedy: 'Make the deps that are reached many times singleton or scoped.',
  };
}

export function tooDeep(node: Node): Fault {
  return {
    code: 'LIMIT_EXCEEDED',
    node,
    text: `${labelOf(node)} is part of a chain of dependencies more than ${MAX_CHAIN} deep.`,
  };
}

/** Chains that are each within the limit can still fill the stack when `lazy` or `nested` joins them. */
function overflowed({ cause, node }: Fault, path: readonly Name[]): Fault | undefined {
  const signs = ['call stack size', 'too much recursion'];
  return path.length > MAX_CHAIN / 10 && signs.some((sign) => messageOf(cause).includes(sign))
    ? { code: 'LIMIT_EXCEEDED', node, cause, text: 'this chain of dependencies is too deep for the stack.' }
    : undefined;
}
