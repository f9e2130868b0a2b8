// The one error class that the library throws, with its codes and details.

/**
 * What went wrong, in a form that a program can switch on.
 *
 * @example
 * if (error.code === 'INVALID_PARAMS') reply.code(400);
 */
export type ErrorCode =
  | 'INVALID_REGISTRY'
  | 'INVALID_DEFINITION'
  | 'UNKNOWN_KEY'
  | 'AMBIGUOUS_KEY'
  | 'DUPLICATE_KEY'
  | 'CYCLE'
  | 'CAPTIVE_DEPENDENCY'
  | 'INVALID_PARAMS'
  | 'UNKNOWN_CASE'
  | 'SCOPE_REQUIRED'
  | 'MISSING_INPUT'
  | 'ASYNC_REQUIRED'
  | 'CONSTRUCTION_FAILED'
  | 'DIRECT_CONSTRUCTION'
  | 'DISPOSED'
  | 'DISPOSAL_FAILED'
  | 'ABORTED'
  | 'INVALID_CONFIG'
  | 'FORBIDDEN_MODULE'
  | 'LIMIT_EXCEEDED';

/**
 * One thing wrong with some params. `path` is empty when it concerns them as a whole.
 *
 * @example
 * const issue: Issue = { path: 'children[2].base', message: 'Expected a number' };
 */
export interface Issue {
  readonly path: string;
  readonly message: string;
}

/** A place in a registration file. Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface ErrorDetails {
  path?: readonly (string | symbol)[] | undefined;
  issues?: readonly Issue[] | undefined;
  location?: Location | undefined;
  problems?: readonly ContainerError[] | undefined;
  errors?: readonly unknown[] | undefined;
  cause?: unknown;
}

const BRAND = Symbol.for('classwright.error');

/**
 * Everything that the library throws. `instanceof` holds across copies of the library.
 *
 * @example
 * try {
 *   container.resolve('shape', body);
 * } catch (error) {
 *   if (error instanceof ContainerError) console.log(error.code, error.issues);
 * }
 */
export class ContainerError extends Error {
  declare readonly code: ErrorCode;
  /** The keys from the one asked for to the one at fault. */
  declare readonly path: readonly (string | symbol)[];
  /** For `INVALID_PARAMS` and `UNKNOWN_CASE`: each field that is wrong. */
  declare readonly issues?: readonly Issue[];
  /** Where the entry at fault is written, if it came from a file. */
  declare readonly location?: Location;
  /** For `INVALID_REGISTRY` and `INVALID_CONFIG`: every error found. */
  declare readonly problems?: readonly ContainerError[];
  /** For `DISPOSAL_FAILED`: what the disposers threw, untouched. */
  declare readonly errors?: readonly unknown[];

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    Object.assign(this, { code, path: [] }, compact({ ...details, cause: undefined }));
    // The message already lists the problems and issues.
    hideInPrint(this, 'problems');
    hideInPrint(this, 'issues');
    // The first of `errors` is also the `cause`. Node would print its stack twice.
    const { errors, cause } = details;
    if (errors && errors[0] === cause) hideInPrint(this, errors.length > 1 ? 'cause' : 'errors');
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === ContainerError
      ? BRAND in Object(value)
      : Function.prototype[Symbol.hasInstance].call(this, value);
  }
}

// Node prints the name of the class, which bundlers change.
Object.defineProperty(ContainerError, 'name', { value: 'ContainerError' });
Object.defineProperties(ContainerError.prototype, {
  name: { value: 'ContainerError', writable: true, configurable: true },
  [BRAND]: { value: true },
});

/**
 * Puts a member behind a getter, which Node prints as `[Getter/Setter]`. It stays an own member, so spreading and
 * `JSON.stringify` still see it. A custom `inspect` would not do: Node ignores it for an uncaught error.
 */
function hideInPrint(error: ContainerError, name: keyof ErrorDetails): void {
  if (!Object.hasOwn(error, name)) return;
  let value: unknown = error[name];
  Object.defineProperty(error, name, { get: () => value, set: (given: unknown) => void (value = given) });
}

/** The object without its `undefined` fields. */
export function compact<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}
