// The arguments that every `requestScope` takes, and how they become a scope for one request.
import type { InputsOf, Scope } from '../container/api.js';
import { ContainerError } from '../errors/container-error.js';
import { didYouMean } from '../errors/suggest.js';
import { quote } from '../errors/wording.js';
import { isObject } from '../params/fields.js';
import type { Run } from './current-scope.js';
import { ScopeHold } from './scope-hold.js';

/** A container, a scope for the requests' scopes to nest in, or `{ createScope }` from `scopes()`. */
export interface ScopeSource {
  createScope(inputs?: never): unknown;
}

export type InputsFrom<Request, Source extends ScopeSource> = (
  request: Request,
) => InputsOf<Source> | Promise<InputsOf<Source>>;

export interface RequestScopeOptions<Request> {
  /** Is told when disposing a request's scope fails, in place of the framework's log. */
  readonly onError?: ((error: ContainerError, request: Request) => unknown) | undefined;
  /** Pass `runInScope`, from `classwright/ambient`, to make each request's scope current. */
  readonly run?: Run | undefined;
}

/** A framework's request inherits this, so that users can narrow `scope` by declaring it again. */
export interface HasScope {
  /** This request's scope, set by `requestScope`. */
  scope: Scope;
}

const OPTIONS = ['onError', 'run'];

/** Checks the arguments now, and returns the function that opens each request's scope. */
export function opener<Request>(
  parent: ScopeSource,
  inputs: ((request: Request) => unknown) | undefined,
  options: RequestScopeOptions<Request> = {},
  log: (error: unknown, request: Request) => void = (error) => console.error(error),
): (request: Request) => Promise<ScopeHold> {
  const complaint = complaintAbout(parent, inputs, options);
  if (complaint) throw new ContainerError('INVALID_DEFINITION', `requestScope() ${complaint}`);
  const { onError = log } = options;

  async function report(error: unknown, request: Request): Promise<void> {
    try {
      await onError(error as ContainerError, request);
    } catch (thrown) {
      log(new AggregateError([error, thrown], 'Disposing a scope failed, and so did onError.'), request);
    }
  }

  return async (request) => {
    let given;
    try {
      given = await inputs?.(request);
    } catch (thrown) {
      // Frameworks would carry on after a falsy error, and Express after the text 'route' too.
      throw isObject(thrown) ? thrown : new Error(`inputs threw ${quote(thrown)}.`, { cause: thrown });
    }
    return new ScopeHold(parent.createScope(given as never) as Scope, (error) => report(error, request));
  };
}

function complaintAbout(parent: ScopeSource, inputs: unknown, options: unknown): string | undefined {
  if (typeof parent?.createScope !== 'function') {
    if (parent instanceof Promise) return 'takes a container, not a promise. Await it first.';
    const call = `takes a container, not ${quote(parent)}. Call it as requestScope(container, inputs).`;
    return typeof parent === 'function' ? `${call} Pass what scopes() injects as { createScope }.` : call;
  }
  if (inputs !== undefined && typeof inputs !== 'function') {
    return `takes a function from the request to its inputs as argument 2, not ${quote(inputs)}.`;
  }
  if (typeof options !== 'object' || options === null) {
    return `takes { onError, run } as argument 3, not ${quote(options)}.`;
  }
  for (const [name, option] of Object.entries(options)) {
    if (!OPTIONS.includes(name)) return `has no option ${quote(name)}.${didYouMean(name, OPTIONS)}`;
    if (option !== undefined && typeof option !== 'function') {
      return `takes a function as ${name}, not ${quote(option)}.`;
    }
  }
  return undefined;
}
