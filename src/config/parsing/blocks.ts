// Finds a file's entries by indentation alone, which still works where its syntax is broken.

/** An entry under `services`, or another top-level key with its value. */
export interface Block {
  readonly start: number;
  /** Past the key's colon, or `start` where there is no key. */
  readonly valueStart: number;
  end: number;
  readonly isEntry: boolean;
  /** Whether it stands between braces, where it needs a value and a comma. */
  readonly inBraces: boolean;
}

const KEY = /^("[^"]*"|'[^']*'|[\p{L}\p{N}_$.-]+) *:/u;

export function blocksOf(text: string): Block[] {
  const blocks: Block[] = [];
  let open: Block | undefined;
  let top: { indent: number; inBraces: boolean } | undefined;
  let services: { indent?: number; inBraces: boolean } | undefined;

  for (const { 0: line, index } of text.matchAll(/[^\n]+/g)) {
    const content = line.trimStart();
    if (!content || /^(#|\/\/)/.test(content)) continue;
    const indent = line.length - content.length;
    const [start, end] = [index + indent, index + line.length];
    const key = KEY.exec(content);
    const begin = (isEntry: boolean, inBraces: boolean): void => {
      blocks.push((open = { start, valueStart: start + (key?.[0].length ?? 0), end, isEntry, inBraces }));
    };

    if (key) top ??= { indent, inBraces: /^ *\{/m.test(text.slice(0, index)) };
    if (!top) continue;
    if (key && indent <= top.indent) {
      open = undefined;
      services = /^["']?services["']?$/.test(key[1]!) ? { inBraces: content.includes('{') } : undefined;
      if (!services) begin(false, top.inBraces);
    } else if (indent < top.indent || (services && indent === top.indent)) {
      open = undefined;
    } else if (services && indent <= (services.indent ??= indent) && !/^[\]}]/.test(content)) {
      begin(true, services.inBraces);
    } else if (open) {
      open.end = end;
    }
  }
  return blocks;
}

/** The text without that block's value. Everything else keeps its place. */
export function blankOut(text: string, { start, valueStart, end, inBraces }: Block): string {
  const blank = text.slice(valueStart, end).replace(/[^\n]/g, ' ');
  const filled = inBraces && valueStart > start ? blank.replace(/ {2}$/, '0,') : blank;
  return text.slice(0, valueStart) + filled + text.slice(end);
}
