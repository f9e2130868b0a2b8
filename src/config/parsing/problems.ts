// Collects the problems found in registration files, so that all are reported at once.
import type { ContainerError, ErrorCode, Location } from '../../errors/container-error.js';
import { showLocation } from '../../errors/wording.js';
import type { Fault } from '../../graph/fault.js';
import { errorFor } from '../../outcomes/failure.js';

/** A fault that ends the reading of one file, or of one name in it. */
export class ReadError extends Error {
  constructor(
    message: string,
    readonly code: ErrorCode = 'INVALID_CONFIG',
    /** Where in the file's text. */
    readonly offset = 0,
  ) {
    super(message);
  }
}

/** Each suggestion reads every candidate, so only the first few problems get one. */
const MAX_SUGGESTIONS = 50;

export function toProblem(fault: Fault): ContainerError {
  return errorFor(fault, fault.path ?? [], (text) => text);
}

/** What is wrong with the files themselves. The graph keeps its own problems. */
export class Problems {
  readonly faults: Fault[] = [];
  readonly #seen = new Set<string>();
  readonly #explained = new Set<string>();

  get wantsSuggestions(): boolean {
    return this.faults.length < MAX_SUGGESTIONS;
  }

  /** A fault within a YAML anchor is found again for each alias. The same words at the same place are kept once. */
  add(fault: Fault): void {
    const identity = `${fault.location && showLocation(fault.location)} ${fault.text as string}`;
    if (this.#seen.size < this.#seen.add(identity).size) this.faults.push(fault);
  }

  invalid(text: string, location: Location | undefined, key?: string): void {
    this.add({ code: 'INVALID_CONFIG', text, location, path: key === undefined ? [] : [key] });
  }

  /** Reports a `ReadError`. Anything else is a bug, and goes on its way. */
  refused(error: unknown, location: (offset: number) => Location | undefined, key?: string): void {
    if (!(error instanceof ReadError)) throw error;
    const path = key === undefined ? [] : [key];
    this.add({ code: error.code, text: error.message, location: location(error.offset), path });
  }

  /**
   * Notes that the value here is a placeholder, so a schema's complaint about it is not reported.
   * @param only where the placeholder is further in, the one complaint that it explains
   */
  explain(location: Location, only = ''): void {
    this.#explained.add(showLocation(location) + only);
  }

  isExplained(location: Location | undefined, only = ''): boolean {
    return location !== undefined && this.#explained.has(showLocation(location) + only);
  }
}
