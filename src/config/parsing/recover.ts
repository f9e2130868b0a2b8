// Parses a file that may have syntax errors. After an error a parser guesses, and most of what it says next
// is wrong. So the entry at fault is blanked out and the file is parsed again. That finds the next real
// error, and in the end the sound entries.
import { blankOut, blocksOf, type Block } from './blocks.js';
import { BROKEN, fieldsOf, type Element } from './element.js';
import { ReadError, type Problems } from './problems.js';
import { FileText } from './file-text.js';

export type Parse = (fileText: FileText, problems: Problems) => Element | undefined;

export interface Recovered {
  readonly root: Element | undefined;
  /** The text that could not be read. */
  readonly skipped: readonly string[];
}

/** Each attempt reads the whole file, so a long one gets fewer. */
const MAX_ATTEMPTS = 50;
const MAX_REREAD = 1_000_000;

export function parseRecovering(parse: Parse, fileText: FileText, problems: Problems): Recovered {
  const { file, path, text } = fileText;
  const blanked: Block[] = [];
  const skipped: string[] = [];
  let blocks: Block[] | undefined;
  let mended = fileText;

  for (let attempts = Math.min(MAX_ATTEMPTS, MAX_REREAD / text.length); ; attempts--) {
    try {
      const root = parse(mended, problems);
      // Without its imports or plugins, a file's entries would seem to lack what those give.
      if (blanked.some(({ isEntry }) => !isEntry)) break;
      return { root: root && withBroken(root, blanked), skipped };
    } catch (error) {
      if (!(error instanceof ReadError) || error.code === 'LIMIT_EXCEEDED') throw error;
      const { offset } = error;
      const alias = /^\*([^\s,\]}]+)/.exec(text.slice(offset, offset + 200))?.[1];
      const follows =
        blanked.some((block) => contains(block, offset)) ||
        (alias !== undefined && skipped.some((piece) => piece.includes(`&${alias}`)));
      if (!follows) problems.refused(error, (at) => fileText.locate(at));
      if (attempts < 1) break;

      // An unclosed bracket or quote is noticed only at the start of the next entry.
      const suspects = [text.slice(0, offset).trimEnd().length - 1, offset];
      const block = (blocks ??= blocksOf(text)).find(
        (one) => suspects.some((at) => contains(one, at)) && !blanked.includes(one),
      );
      if (!block) break;
      blanked.push(block);
      skipped.push(text.slice(block.start, block.end));
      mended = new FileText(file, path, blankOut(mended.text, block), fileText.askedAs);
    }
  }
  return { root: undefined, skipped: [text] };
}

function contains({ start, end }: Block, offset: number): boolean {
  return offset >= start && offset <= end;
}

function withBroken(root: Element, blanked: readonly Block[]): Element {
  const services = fieldsOf(root).get('services');
  if (!blanked.length || !fieldsOf(services).size) return root;
  const starts = new Set<unknown>(blanked.map(({ start }) => start));
  const entries = new Map(fieldsOf(services));
  for (const [key, entry] of entries) {
    if (starts.has(entry.keyOffset)) entries.set(key, { ...entry, value: BROKEN });
  }
  return { ...root, value: new Map(fieldsOf(root)).set('services', { ...services!, value: entries }) };
}
