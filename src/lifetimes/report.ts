// The failures of disposers and `stop` hooks. A failure is in exactly one `Report` until it becomes an error.
//
//   report of                   is told by
//   a `dispose()` call          that call, with the failures of all the scopes that it closes on its way
//   a cleanup nobody awaits     nobody: as the cleanup ends, the scope's `unreported` takes its failures
//   a scope's `unreported`      the `dispose()` that closes the scope, or after that the next one
//
// A deadline takes the failures of all the work that it abandons, and lists them in its `ABORTED`.
import { ContainerError } from '../errors/container-error.js';
import { count, indented, messageOf, showList } from '../errors/wording.js';
import type { Redact } from '../graph/fault.js';
import { keysOf, labelOf, locationOf, type Node } from '../graph/node.js';

/** A user's error, with its node unless the message already names the node. */
export interface Thrown {
  readonly node?: Node;
  readonly error: unknown;
}

export class Report {
  /** Every request has a report, and few have a failure, so the list is made on first use. */
  #failures: Thrown[] | undefined;
  /** How many failures came after the limit was reached. */
  #omitted = 0;

  constructor(
    /** For the report of a `dispose()` call, the scope that it was called on. */
    readonly disposed?: object,
    readonly limit?: number,
  ) {}

  get isEmpty(): boolean {
    return !this.#failures?.length;
  }

  add(failure: Thrown): void {
    if ((this.#failures ??= []).length === this.limit) this.#omitted++;
    else this.#failures.push(failure);
  }

  /** Empties the report. */
  take(): Thrown[] {
    this.#omitted = 0;
    return this.#failures?.splice(0) ?? [];
  }

  takeFrom(other: Report | undefined): void {
    if (!other || other === this) return;
    this.#omitted += other.#omitted;
    for (const failure of other.take()) this.add(failure);
  }

  toError(redact: Redact): ContainerError {
    const failures = this.#failures!;
    const { node, error: cause } = failures[0]!;
    const total = failures.length + this.#omitted;
    return new ContainerError(
      'DISPOSAL_FAILED',
      showFailures(`${count(total, 'disposer')} failed:`, failures, redact, total),
      {
        errors: failures.map(({ error }) => error),
        path: keysOf([node!.entry]),
        location: locationOf(node),
        cause,
      },
    );
  }
}

export function showFailures(
  heading: string,
  list: readonly Thrown[],
  redact: Redact,
  total?: number,
): string {
  const show = ({ node, error }: Thrown): string =>
    `${node ? `${labelOf(node)}: ` : ''}${indented(redact(messageOf(error)))}`;
  return showList(heading, list, show, total);
}
