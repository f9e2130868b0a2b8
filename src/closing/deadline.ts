// The `signal` of `start` and `dispose`: reading it, racing it, and the `ABORTED` error.
import { ContainerError } from '../errors/container-error.js';
import { didYouMean } from '../errors/suggest.js';
import { indented, messageOf, quote } from '../errors/wording.js';
import { showFailures, type Thrown } from '../lifetimes/report.js';
import type { ScopeState } from '../lifetimes/state.js';
import { isPlain, peek } from '../params/fields.js';
import type { pendingIn } from './holdups.js';

const LONGEST_TIMER = 2 ** 31 - 1;

/** The highest number that a signal such as SIGTERM has on Linux. */
const LAST_PROCESS_SIGNAL = 64;

export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

function isSignal(value: unknown): value is Signal {
  return typeof peek(value, 'aborted') === 'boolean' && Boolean(peek(value, 'addEventListener'));
}

/**
 * `start` and `dispose` are also passed as callbacks, and a shutdown library calls them with such things as
 * `{ signal: 'SIGTERM' }`. So an argument is ignored, unless it is a deadline or was clearly meant as one.
 */
export function signalIn(options: unknown, method: string): Signal | undefined {
  const fields = isPlain(options) ? options : {};
  const { signal } = fields;
  if (isSignal(signal)) return signal;
  const isMistaken =
    signal === undefined
      ? isSignal(options) ||
        Boolean(fields.timeout) ||
        Object.keys(fields).some((name) => didYouMean(name, ['signal']) && isSignal(fields[name]))
      : // Milliseconds, `AbortSignal.timeout` without its call, or an `AbortController`.
        (typeof signal === 'number' && signal > LAST_PROCESS_SIGNAL) ||
        typeof signal === 'function' ||
        isSignal(peek(signal, 'signal'));
  if (!isMistaken) return undefined;
  throw new ContainerError(
    'INVALID_DEFINITION',
    `${method}() takes { signal }, such as { signal: AbortSignal.timeout(5000) }.`,
  );
}

/** The outcome of `work`, or of `abort` if the signal fires first. `abort` runs in the caller's async context. */
export async function within(signal: Signal, work: Promise<void>, abort: () => Promise<void>): Promise<void> {
  let listener!: () => void;
  const fired = new Promise<true>((resolve) =>
    signal.addEventListener('abort', (listener = () => resolve(true))),
  );
  // The timer of `AbortSignal.timeout` doesn't keep Node running, so a hang would end in a silent exit.
  const timer = setTimeout(() => {}, LONGEST_TIMER);
  try {
    if (await Promise.race([work, fired])) await abort();
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', listener);
  }
}

/** @param failures what had failed by the time that the signal fired */
export function aborted(
  method: string,
  { reason }: Signal,
  scope: ScopeState,
  failures: readonly Thrown[],
  pending?: ReturnType<typeof pendingIn>,
): ContainerError {
  const lines = [
    `${method}() was aborted: ${typeof reason === 'string' ? quote(reason) : indented(messageOf(reason))}`,
    pending?.text,
    failures.length && showFailures('Already failed:', failures, scope.container.graph.redact),
  ];
  return new ContainerError('ABORTED', lines.filter(Boolean).join('\n'), {
    path: pending?.path ?? [],
    errors: failures.map(({ error }) => error),
    cause: reason,
  });
}
