// Parses a YAML file into elements.
import { Composer, CST, isAlias, isMap, isScalar, isSeq, Lexer, Parser } from 'yaml';
import type { Alias, Document, ParsedNode, YAMLError, YAMLMap } from 'yaml';
import { didYouMean } from '../../errors/suggest.js';
import { printable, quote } from '../../errors/wording.js';
import { isList, isMapping, type Element, type Scalar } from './element.js';
import { MAX_DEPTH, MAX_NODES, TOO_DEEP, TOO_MANY } from './limits.js';
import { addField, checkNumber } from './parse-checks.js';
import { ReadError, type Problems } from './problems.js';
import type { FileText } from './file-text.js';

/** YAML 1.2, with anchors and merge keys. `undefined` for a file with nothing in it. */
export function parseYaml(fileText: FileText, problems: Problems): Element | undefined {
  countEarly(fileText.text);
  // The library's check for duplicate keys takes quadratic time, so `addField` does that.
  const composer = new Composer({ uniqueKeys: false, resolveKnownTags: false, merge: false });
  let found: Document.Parsed | undefined;
  for (const document of composer.compose(tokensOf(fileText.text), true, fileText.text.length)) {
    const [error] = [...document.errors, ...document.warnings];
    if (error) throw syntaxError(error, fileText);
    if (isBlank(document.contents)) continue;
    if (found) {
      const text = 'the file has several YAML documents. Give each a file of its own, and use "imports".';
      throw new ReadError(text, 'INVALID_CONFIG', document.range[0]);
    }
    found = document;
  }
  return found && new Reader(fileText, problems).read(found.contents, 0, 1);
}

function isBlank(node: ParsedNode | null): boolean {
  return node === null || (isScalar(node) && node.value === null);
}

/** Lexing is several times as quick as parsing, and can tell that a long file is past the limit. */
function countEarly(text: string): void {
  if (text.length < MAX_NODES) return;
  let [entries, scalars] = [0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    const type = CST.tokenType(lexeme) ?? '';
    // Each colon and each dash brings a node. A scalar is one too, unless a colon makes it a key.
    if (type === 'map-value-ind' || type === 'seq-item-ind') entries++;
    if (type === 'map-value-ind') scalars--;
    else if (/scalar$|alias|-start$/.test(type) && type !== 'doc-start') scalars++;
    if (Math.max(entries, scalars) > MAX_NODES + 1) throw new ReadError(TOO_MANY, 'LIMIT_EXCEEDED');
  }
}

/** Stops before the library's recursion would overflow the stack. `Reader` checks the exact limit on depth. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > MAX_DEPTH + 2)
      throw new ReadError(TOO_DEEP, 'LIMIT_EXCEEDED', parser.offset - 1);
  }
  yield* parser.end();
}

function syntaxError({ code, message, pos: [offset] }: YAMLError, fileText: FileText): ReadError {
  const line = fileText.line(fileText.locate(offset).line) ?? '';
  let hint = '';
  if (code === 'TAB_AS_INDENT' || /^ *\t/.test(line)) hint = ' Indent with spaces, not tabs.';
  else if (/[^\S \t]/.test(line)) hint = ' This line has a special space, such as a no-break space.';
  else if (line.startsWith('```')) hint = ' Remove the Markdown fence.';
  else if (code === 'BAD_DQ_ESCAPE') hint = ' In a path, write /, or use single quotes.';
  else if (/^\s*\/\//.test(line)) hint = ' Comments start with #.';
  else if (/[[{].*(?<!["'])\$\{/.test(line.slice(0, 500)))
    hint = ' Inside [ ] or { }, put ${NAME} in quotes.';
  else if (/[:[,-] *@/.test(line.slice(0, 500))) hint = ' Put text that starts with @ in quotes.';
  return new ReadError(`the file is not valid YAML: ${printable(message)}.${hint}`, 'INVALID_CONFIG', offset);
}

interface Anchor {
  /** Absent while the anchored node is being read. */
  element?: Element;
  nodes: number;
  height: number;
}

/** Turns a document into elements. An alias shares its anchor's elements, but counts as a copy towards the limits. */
class Reader {
  readonly #anchors = new Map<string, Anchor>();
  #nodes = 0;
  #deepest = 0;

  constructor(
    readonly fileText: FileText,
    readonly problems: Problems,
  ) {}

  /** @param near where the node would stand, if it is left out */
  read(node: ParsedNode | null, near: number, depth: number, keyOffset?: number): Element {
    const { fileText } = this;
    const offset = node?.range?.[0] ?? near;
    if (isAlias(node)) return { fileText, offset, keyOffset, value: this.#follow(node, offset, depth).value };

    const [nodesBefore, deepestBefore] = [this.#nodes, this.#deepest];
    const anchor: Anchor | undefined = node?.anchor ? { nodes: 0, height: 0 } : undefined;
    if (anchor) this.#anchors.set(node!.anchor!, anchor);
    this.#deepest = 0;
    this.#count(1, isMap(node) || isSeq(node) ? depth : depth - 1, offset);
    const element: Element = { fileText, offset, keyOffset, value: this.#valueOf(node, offset, depth) };
    if (anchor)
      Object.assign(anchor, { element, nodes: this.#nodes - nodesBefore, height: this.#deepest - depth });
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return element;
  }

  #count(nodes: number, depth: number, offset: number): void {
    if ((this.#nodes += nodes) > MAX_NODES) throw new ReadError(TOO_MANY, 'LIMIT_EXCEEDED', offset);
    if (depth > MAX_DEPTH) throw new ReadError(TOO_DEEP, 'LIMIT_EXCEEDED', offset);
    this.#deepest = Math.max(this.#deepest, depth);
  }

  #follow({ source: name }: Alias, offset: number, depth: number): Element {
    const anchor = this.#anchors.get(name);
    if (!anchor?.element) {
      const text = anchor
        ? `the alias ${quote(name)} is inside its own anchor, so it has no end.`
        : `the alias ${quote(name)} has no anchor above it.${didYouMean(name, this.#anchors.keys())}`;
      throw new ReadError(text, anchor ? 'LIMIT_EXCEEDED' : 'INVALID_CONFIG', offset);
    }
    this.#count(anchor.nodes, depth + anchor.height, offset);
    return anchor.element;
  }

  #valueOf(node: ParsedNode | null, offset: number, depth: number): Element['value'] {
    if (node === null) return null;
    if (isMap(node)) return this.#mapping(node, offset, depth);
    if (isSeq(node)) return node.items.map((item) => this.read(item, offset, depth + 1));
    const value: unknown = isScalar(node) ? node.value : node;
    if (typeof value === 'number') checkNumber(node.source!, this.fileText, offset, this.problems);
    if (value === null || ['string', 'number', 'boolean'].includes(typeof value)) return value as Scalar;
    const text = 'this is a YAML 1.1 type. Only text, numbers, booleans, lists and mappings can be read.';
    throw new ReadError(text, 'INVALID_CONFIG', offset);
  }

  #mapping(node: YAMLMap.Parsed, offset: number, depth: number): Map<string, Element> {
    const fields = new Map<string, Element>();
    const merged: Element[] = [];
    for (const { key, value } of node.items) {
      const at = key?.range[0] ?? offset;
      if (isScalar(key) && key.type === 'PLAIN' && key.source === '<<') {
        const element = this.read(value, at, depth);
        for (const item of isList(element) ? element.value : [element]) merged.push(item);
      } else {
        addField(fields, this.#keyOf(key, at), this.read(value, at, depth + 1, at), this.problems);
      }
    }
    for (const element of merged) {
      if (!isMapping(element)) {
        throw new ReadError('"<<" takes a mapping, or a list of mappings.', 'INVALID_CONFIG', element.offset);
      }
      for (const [name, field] of element.value) if (!fields.has(name)) fields.set(name, field);
    }
    return fields;
  }

  /** Keys are text as written, so the case `007` is not the case `7`. */
  #keyOf(key: ParsedNode | null, offset: number): string {
    const { fileText } = this;
    const name = isScalar(key) ? key.source : isAlias(key) ? this.#follow(key, offset, 1).value : undefined;
    if (typeof name !== 'string' && typeof name !== 'number') {
      throw new ReadError('a key must be text. If this is text, put it in quotes.', 'INVALID_CONFIG', offset);
    }
    if (isScalar(key) && key.anchor) {
      this.#anchors.set(key.anchor, { element: { fileText, offset, value: name }, nodes: 1, height: -1 });
    }
    if (isScalar(key) && key.type === 'PLAIN' && /^\s/.test(key.source)) {
      const text = 'this line is indented with a special space, such as a no-break space. Use plain spaces.';
      throw new ReadError(text, 'INVALID_CONFIG', offset);
    }
    return String(name);
  }
}
