// The `signal` of `start` and `dispose`, and the error that tells an operator what was still pending.
import { ContainerError } from '../errors/container-error.js';
import { didYouMean } from '../errors/suggest.js';
import { indented, messageOf, quote, quoteAll, showList } from '../errors/wording.js';
import type { Redact } from '../graph/fault.js';
import { keysOf, labelOf, type Node } from '../graph/node.js';
import { Disposing } from '../lifetimes/disposal.js';
import { innermostFirst } from '../lifetimes/scope-tree.js';
import { Wait, type ScopeState } from '../lifetimes/state.js';
import type { Pending } from '../outcomes/pending.js';
import { isPlain, peek } from '../params/fields.js';

const LONGEST_TIMER = 2 ** 31 - 1;

export interface Signal {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

/** Both methods are also passed around as callbacks, so an argument that isn't meant as options is let pass. */
export function signalIn(options: unknown, method: string): Signal | undefined {
  const isSignal = (value: unknown): boolean =>
    typeof peek(value, 'aborted') === 'boolean' && Boolean(peek(value, 'addEventListener'));
  const { signal, ...others } = isPlain(options) ? options : { signal: undefined };
  const isMisspelt = Object.keys(others).some((name) => name === 'timeout' || didYouMean(name, ['signal']));
  if (!isMisspelt && !isSignal(options) && (signal === undefined || isSignal(signal)))
    return signal as Signal | undefined;
  throw new ContainerError(
    'INVALID_DEFINITION',
    `${method}() takes { signal }, such as { signal: AbortSignal.timeout(5000) }.`,
  );
}

/** The outcome of `work`, or else that of `abort`, which runs in the caller's async context. */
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

/** A line for each key that is pending in these scopes, or within them. */
export function pendingIn(scopes: readonly ScopeState[]): { node: Node; line: string }[] {
  const lines = new Map<string, Node>();
  const note = (node: Node | undefined, doing: string, waiters: readonly Node[] = []): void => {
    const keys = [...new Set(keysOf(waiters))].filter((key) => key !== node?.entry.key);
    if (node)
      lines.set(
        `${labelOf(node)} was ${doing}${keys.length ? `, and ${quoteAll(keys)} waited for it` : ''}`,
        node,
      );
  };
  for (const { work = [], disposing } of innermostFirst(scopes)) {
    for (const one of disposing ? [...work, disposing] : work) {
      if (one instanceof Wait) {
        for (const [node, ...waiters] of awaitedIn(one).map(chainOf)) note(node, 'building', waiters);
      } else if (one instanceof Disposing) {
        if (one.underWay)
          note(
            one.current!.node,
            one.stops ? 'stopping' : 'closing',
            one.stack.map(({ node }) => node.entry).reverse(),
          );
      } else if ('service' in one) {
        note(
          one.service.node,
          'starting',
          one.later.map(({ node }) => node.entry),
        );
      }
    }
  }
  return Array.from(lines, ([line, node]) => ({ node, line }));
}

export function awaitedIn({ promised = [], result }: Wait): Pending[] {
  return result ? [...promised, result] : promised;
}

/** The node that a step is held up by in the end, and then all the nodes that wait for that. */
export function chainOf(pending: Pending): Node[] {
  if (pending.isSettled) return [];
  while (pending.source && !pending.source.isSettled) pending = pending.source;
  const waiting = new Set([pending]);
  for (const one of waiting) for (const next of one.waiters()) waiting.add(next);
  return [...waiting].flatMap(({ node }) => node ?? []);
}

/** @param failures what had failed by then, each with its node unless its message names that */
export function aborted(
  method: string,
  { reason }: Signal,
  pending: ReturnType<typeof pendingIn>,
  failures: readonly { readonly node?: Node; readonly error: unknown }[],
  redact: Redact,
): ContainerError {
  const show = ({ node, error }: (typeof failures)[number]): string =>
    `${node ? `${labelOf(node)}: ` : ''}${indented(redact(messageOf(error)))}`;
  const lines = [
    `${method}() was aborted: ${typeof reason === 'string' ? quote(reason) : indented(messageOf(reason))}`,
    pending.length && showList('Still pending:', pending, ({ line }) => line),
    failures.length && showList('Already failed:', failures, show),
  ];
  return new ContainerError('ABORTED', lines.filter(Boolean).join('\n'), {
    path: keysOf(pending.slice(0, 1).map(({ node }) => node.entry)),
    errors: failures.map(({ error }) => error),
    cause: reason,
  });
}
