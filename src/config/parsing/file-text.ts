// A file's text, and the line and column of each offset in it.
import type { Location } from '../../errors/container-error.js';

export class FileText {
  readonly #starts = [0];

  /**
   * @param file the path that messages show
   * @param path the real, absolute path
   * @param askedAs the absolute path before its links were followed
   */
  constructor(
    readonly file: string,
    readonly path: string,
    readonly text: string,
    readonly askedAs?: string,
  ) {
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1))
      this.#starts.push(end + 1);
  }

  locate(offset: number): Location {
    let [low, high] = [0, this.#starts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.#starts[middle]! <= offset) low = middle;
      else high = middle;
    }
    return { file: this.file, line: low + 1, column: offset - this.#starts[low]! + 1 };
  }

  line(number: number): string | undefined {
    const start = this.#starts[number - 1];
    return start === undefined ? undefined : this.text.slice(start, this.#starts[number]).replace(/\n$/, '');
  }
}
