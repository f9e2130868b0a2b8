// Lays JavaScript's lists, objects and calls out on lines.

const WIDTH = 100;

/** A piece of code: its text, or parts between brackets, each after its label such as `name: `. */
export type Code =
  string | { readonly open: string; readonly parts: readonly Part[]; readonly close: string };
export type Part = readonly [label: string, code: Code];

/** @param taken the columns that its line has used, apart from the indent */
export function layOut(code: Code, indent = '', taken = 0): string {
  const flat = onOneLine(code, WIDTH - indent.length - taken);
  if (flat !== undefined || typeof code === 'string') return flat ?? (code as string);
  const inner = `${indent}  `;
  const lines = code.parts.map(
    ([label, part]) => `${inner}${label}${layOut(part, inner, label.length + 1)},\n`,
  );
  return `${code.open}\n${lines.join('')}${indent}${code.close}`;
}

/** `undefined` if it takes more room. */
function onOneLine(code: Code, room: number): string | undefined {
  if (typeof code === 'string') return code.length <= room ? code : undefined;
  const { open, parts, close } = code;
  const padding = open === '{' && parts.length ? ' ' : '';
  let text = open + padding;
  for (const [at, [label, part]] of parts.entries()) {
    text += (at ? ', ' : '') + label;
    const flat = onOneLine(part, room - text.length);
    if (flat === undefined) return undefined;
    text += flat;
  }
  text += padding + close;
  return text.length <= room || !parts.length ? text : undefined;
}

/** The words, on as few lines as hold them. */
export function wrap(words: readonly string[], indent: string): string {
  const lines: string[] = [];
  for (const word of words) {
    if ((lines.at(-1)?.length ?? WIDTH) + word.length >= WIDTH) lines.push(indent + word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join('\n');
}
