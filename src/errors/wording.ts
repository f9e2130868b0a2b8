// Puts keys, values, paths and lists into the text of messages.
import { ContainerError, type Location } from './container-error.js';

// No regular expressions here: V8 aborts the process if it compiles one when the stack is nearly full, and
// these functions also word the error for a stack overflow.

/** Escapes what could move a terminal's cursor, start a line or reorder text. */
export function printable(text: string): string {
  return Array.from(text, (c) =>
    c < ' ' || within(c, '\x7f\x9f', '\u2028\u202e', '\u2066\u2069')
      ? `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`
      : c,
  ).join('');
}

/** A range is two characters: its first and its last. */
function within(character: string, ...ranges: string[]): boolean {
  return ranges.some((range) => character >= range[0]! && character <= range[1]!);
}

function isIdentifier(text: string): boolean {
  const letters = [...text].every((c) =>
    within(c, 'az', 'AZ', '09', '__', '$$', '\xc0\u1fff', '\u3040\ud7a3'),
  );
  return letters && text !== '' && !within(text[0]!, '09');
}

/** A key or a class as a path shows it. */
export function nameOf(key: unknown): string {
  return printable(typeof key === 'function' ? String(key.name) || '(anonymous)' : String(key));
}

/** Any value as a sentence shows it. The contents of an object are never shown. */
export function quote(value: unknown): string {
  if (typeof value === 'string')
    return printable(JSON.stringify(value.length > 200 ? `${value.slice(0, 200)}...` : value));
  if (typeof value !== 'object' || value === null) return nameOf(value);
  if (Array.isArray(value)) return 'a list';
  const maker: unknown = (Object.getPrototypeOf(value) as object | null)?.constructor;
  return typeof maker === 'function' && maker.name !== 'Object'
    ? `an instance of ${nameOf(maker)}`
    : 'an object';
}

export function quoteAll(values: readonly unknown[]): string {
  return (
    values.slice(0, 50).map(quote).join(', ') + (values.length > 50 ? ` and ${values.length - 50} more` : '')
  );
}

/** A heading over the first few of `total` items, a line each. */
export function showList<T>(
  heading: string,
  items: readonly T[],
  show: (item: T) => string,
  total: number = items.length,
): string {
  const lines = items.slice(0, 20).map(show);
  if (total > lines.length) lines.push(`and ${total - lines.length} more`);
  return [heading, ...lines].join('\n  ');
}

/** `a -> b -> c`, without the middle of a very long path. */
export function showPath(path: readonly unknown[]): string {
  const shown = path.length > 24 ? [...path.slice(0, 10), '...', ...path.slice(-10)] : path;
  return shown.map(nameOf).join(' -> ');
}

/** `children[2].base` */
export function showField(segments: readonly PropertyKey[]): string {
  return segments
    .map((segment, index) =>
      typeof segment === 'string' && isIdentifier(segment)
        ? (index ? '.' : '') + segment
        : `[${quote(segment)}]`,
    )
    .join('');
}

export function showLocation({ file, line, column }: Location): string {
  return `${printable(file)}:${line}:${column}`;
}

/** What a user's code threw, as text. Anything can be thrown, and some errors have only a code. */
export function messageOf(thrown: unknown): string {
  const { message, code, name } = Object(thrown) as Record<string, unknown>;
  const text = [message, code, name].find((candidate) => typeof candidate === 'string' && candidate) as
    string | undefined;
  return text ?? quote(thrown);
}

/** Indents the later lines of a user's text, so that none can be mistaken for a line of our message. */
export function indented(text: string): string {
  return text.split('\n').map(printable).join('\n    ');
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

/** One error that holds all the problems found in `subject`, and numbers them in its message. */
export function report(
  code: 'INVALID_REGISTRY' | 'INVALID_CONFIG',
  subject: string,
  problems: readonly ContainerError[],
): ContainerError {
  const items = problems.map((problem, index) => {
    const number = `${index + 1}. `;
    return `${number}${problem.code}: ${problem.message.replaceAll('\n', '\n'.padEnd(number.length + 1))}`;
  });
  const heading = `${count(problems.length, 'problem')} in ${subject}`;
  return new ContainerError(code, `${heading}\n\n${items.join('\n')}`, { problems });
}
