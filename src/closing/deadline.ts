// The `signal` of `start` and `dispose`, and the error that tells an operator what was still pending.
import type { Name } from '../definitions/model.js';
import { ContainerError } from '../errors/container-error.js';
import { didYouMean } from '../errors/suggest.js';
import { indented, messageOf, quote, quoteAll, showList } from '../errors/wording.js';
import type { Redact } from '../graph/fault.js';
import { keysOf, labelOf, type Node } from '../graph/node.js';
import { Disposing } from '../lifetimes/disposal.js';
import { innermostFirst } from '../lifetimes/scope-tree.js';
import { Wait, type ScopeState } from '../lifetimes/state.js';
import { Pending } from '../outcomes/pending.js';
import { isPlain, peek } from '../params/fields.js';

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
 * Both methods are also passed as callbacks, and a shutdown library calls them with such things as
 * `{ signal: 'SIGTERM' }`. So an argument is ignored, unless it is a deadline or a plain attempt at one.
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

/** A key that is pending, with what waits for it: entries whose turn comes later, or steps of a construction. */
interface Holdup {
  readonly node: Node;
  readonly heading: string;
  readonly waiters: Set<Node | Pending>;
  /** The results of the jobs that it holds up. Its construction may belong to an outer scope, and have other waiters. */
  readonly results: Pending[];
}

/** Describes each key that is pending in these scopes, or within them. Call it before giving up on their work. */
export function pendingIn(scopes: readonly ScopeState[]): { path: Name[]; text: string } {
  const holdups = new Map<string, Holdup>();
  const note = (node: Node, doing: string, waiters: readonly (Node | Pending)[]): Holdup => {
    const heading = `${labelOf(node)} was ${doing}`;
    if (!holdups.has(heading)) holdups.set(heading, { node, heading, waiters: new Set(), results: [] });
    const holdup = holdups.get(heading)!;
    for (const waiter of waiters) holdup.waiters.add(waiter);
    return holdup;
  };
  const entriesOf = (items: readonly { node: Node }[]): Node[] => items.map(({ node }) => node.entry);
  for (const { work = [], disposing } of innermostFirst(scopes)) {
    for (const one of disposing ? [...work, disposing] : work) {
      if (one instanceof Wait) {
        for (const step of one.promised?.flatMap((promised) => blockerOf(promised) ?? []) ?? [])
          note(step.node!, 'building', [step]);
        const blocker = one.result && blockerOf(one.result);
        if (blocker) note(blocker.node!, 'building', []).results.push(one.result!);
      } else if (one instanceof Disposing) {
        if (one.underWay)
          note(one.current!.node, one.stops ? 'stopping' : 'closing', entriesOf(one.stack).reverse());
      } else if ('service' in one) {
        note(one.service.node, 'starting', entriesOf(one.later));
      }
    }
  }
  const list = [...holdups.values()];
  return {
    path: keysOf(entriesOf(list.slice(0, 1))),
    text: list.length ? showList('Still pending:', list, showHoldup) : '',
  };
}

/**
 * Thousands of scopes may wait for one key, so its waiters are followed once, and only for a line that is shown.
 * Each of those scopes may have a deadline of its own, so an outer construction is reached only from the results.
 */
function showHoldup({ node, heading, waiters, results }: Holdup): string {
  const nodes: Node[] = [];
  const seen = new Set<Node | Pending>();
  const follow = (steps: Set<Node | Pending>): void => {
    for (const step of steps) {
      if (seen.has(step)) continue;
      seen.add(step);
      const next = step instanceof Pending ? step.node : step;
      if (next) nodes.push(next);
      if (step instanceof Pending) for (const waiter of step.waiters()) steps.add(waiter);
    }
  };
  // The keys come in the order of the jobs that wait.
  const blockers = results.map((result) => blockerOf(result)!).filter((step) => waiters.has(step));
  follow(new Set([...blockers, ...waiters]));
  for (const result of results) {
    const between: Node[] = [];
    for (let step = result.awaited; step && !step.isSettled && !seen.has(step); step = step.awaited)
      if (step.node) between.push(step.node);
    for (const next of between.reverse()) nodes.push(next);
    follow(new Set([result]));
  }
  const keys = [...new Set(keysOf(nodes))].filter((key) => key !== node.entry.key);
  return keys.length ? `${heading}, and ${quoteAll(keys)} waited for it` : heading;
}

export function awaitedIn({ promised = [], result }: Wait): Pending[] {
  return result ? [...promised, result] : promised;
}

/** The steps that hold a job up in the end. Each has a node. */
export function blockersOf(wait: Wait): Pending[] {
  return awaitedIn(wait).flatMap((awaited) => blockerOf(awaited) ?? []);
}

function blockerOf(awaited: Pending): Pending | undefined {
  let deepest: Pending | undefined;
  for (let step: Pending | undefined = awaited; step && !step.isSettled; step = step.awaited)
    if (step.node) deepest = step;
  if (deepest || awaited.isSettled) return deepest;
  // The promise of an `init` has no node, but the step that follows it has.
  const following = new Set([awaited]);
  for (const step of following) {
    if (step.node) return step;
    for (const next of step.waiters()) following.add(next);
  }
  return undefined;
}

/** @param failures what had failed by then, each with its node unless its message names that */
export function aborted(
  method: string,
  { reason }: Signal,
  pending: ReturnType<typeof pendingIn> | undefined,
  failures: readonly { readonly node?: Node; readonly error: unknown }[],
  redact: Redact,
): ContainerError {
  const show = ({ node, error }: (typeof failures)[number]): string =>
    `${node ? `${labelOf(node)}: ` : ''}${indented(redact(messageOf(error)))}`;
  const lines = [
    `${method}() was aborted: ${typeof reason === 'string' ? quote(reason) : indented(messageOf(reason))}`,
    pending?.text,
    failures.length && showList('Already failed:', failures, show),
  ];
  return new ContainerError('ABORTED', lines.filter(Boolean).join('\n'), {
    path: pending?.path ?? [],
    errors: failures.map(({ error }) => error),
    cause: reason,
  });
}
