// What is wrong, before it is worded as a `ContainerError`.
import type { Name } from '../definitions/model.js';
import type { ErrorCode, ErrorDetails } from '../errors/container-error.js';
import type { Node } from './node.js';

/** Hides what must not be shown in text that came from params or from a user's error. */
export type Redact = (text: string) => string;

export interface Fault extends ErrorDetails {
  readonly code: ErrorCode;
  readonly text: string | ((redact: Redact) => string);
  readonly node?: Node | undefined;
  readonly remedy?: string;
  /** For an unknown key: whether the text suggests what was meant. */
  readonly hasHint?: boolean;
}

/** A fault found at creation, with how it is reached. */
export interface Problem extends Fault {
  /** The node that depends on the faulty one, and where that dep is written, such as `argument 2`. */
  readonly user?: Node | undefined;
  readonly site?: string | undefined;
  /** The unregistered key that `user` asked for. */
  readonly wanted?: Name;
  /** The line that shows a loop or a chain. */
  readonly trail?: string | undefined;
}
