// Splits a function's source into tokens, on demand, so that a reader can stop as soon as it has its answer.

export interface Token {
  readonly text: string;
  /** The number of brackets around it. */
  readonly depth: number;
}

/** Comments, strings and regular expressions. The brackets inside them don't count. */
const OPAQUE = [
  /\/\/.*|\/\*[^]*?\*\//,
  /'(?:\\[^]|[^\\'])*'|"(?:\\[^]|[^\\"])*"|`(?:\\[^]|[^\\`])*`/,
  // A slash starts a regular expression only where a value may start.
  /\/(?<=(?:[(,=:[!&|?{;>]|\breturn)\s*\/)(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//,
]
  .map((pattern) => pattern.source)
  .join('|');

const TOKEN = new RegExp(`${OPAQUE}|${/[\w$#]+|\.\.\.|\S/.source}`, 'g');
const OPAQUE_HERE = new RegExp(OPAQUE, 'y');

/** A character that is a bracket, or may start something opaque. */
const STRUCTURE = /[()[\]{}'"`/]/g;

export class Scanner {
  /** Where the text that is still unread starts. */
  offset = 0;
  #depth = 0;

  constructor(readonly source: string) {}

  /** The next token that isn't a comment, if there is one. */
  next(): Token | undefined {
    TOKEN.lastIndex = this.offset;
    for (let match = TOKEN.exec(this.source); match; match = TOKEN.exec(this.source)) {
      const text = match[0];
      if (text.startsWith('//') || text.startsWith('/*')) continue;
      this.offset = TOKEN.lastIndex;
      if (')]}'.includes(text)) this.#depth--;
      return { text, depth: '([{'.includes(text) ? this.#depth++ : this.#depth };
    }
    return undefined;
  }

  /** Passes over whatever is inside more than `depth` brackets, without making tokens of it. */
  skipTo(depth: number): void {
    const { source } = this;
    while (this.#depth > depth) {
      STRUCTURE.lastIndex = this.offset;
      if (!STRUCTURE.test(source)) return void (this.offset = source.length);
      this.offset = STRUCTURE.lastIndex;
      const character = source[this.offset - 1]!;
      if (')]}'.includes(character)) this.#depth--;
      else if ('([{'.includes(character)) this.#depth++;
      else {
        OPAQUE_HERE.lastIndex = this.offset - 1;
        if (OPAQUE_HERE.test(source)) this.offset = OPAQUE_HERE.lastIndex;
      }
    }
  }
}
