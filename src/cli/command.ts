// What all commands share: the result that they give, and the error for a wrong call.
import { writeFileSync } from 'node:fs';
import type { ContainerError } from '../errors/container-error.js';
import { messageOf } from '../errors/wording.js';
import type { Paint } from './terminal.js';

/** What a command found. */
export interface Result {
  /** For `--json`. */
  readonly data: unknown;
  text(paint: Paint): string;
  /** What went wrong after the result was had. */
  readonly problems?: readonly ContainerError[];
  /** Whether the command fails even with no problems. */
  readonly failed?: boolean;
}

/** The command was called wrongly, as opposed to finding problems in the app. */
export class WrongCall extends Error {}

export function save(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw new WrongCall(`the result could not be written: ${messageOf(error)}`);
  }
}
