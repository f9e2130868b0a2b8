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
  /** For an unknown key: the text goes on to suggest what was meant. */
  readonly hasHint?: boolean;
}

/** A fault found at creation, with how it is reached. */
export interface Problem extends Fault {
  /** The node that needs what is at fault, and as which dep, such as `argument 2`. */
  readonly user?: Node | undefined;
  readonly site?: string | undefined;
  /** The key that `user` asked for in vain. */
  readonly wanted?: Name;
  /** The line that shows a loop or a chain. */
  readonly trail?: string | undefined;
}
