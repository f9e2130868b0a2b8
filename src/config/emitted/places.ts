// Where each value of an emitted module stood in its file, so that messages point where a load's would.
import type { Location } from '../../errors/container-error.js';

/**
 * One word for each value, in the order of `strict`, `plugins` and `services`, and each before what it holds.
 * A word is `line:column`, with `@` and the file's index where that is not the one before it.
 */
export function writePlaces(locations: readonly Location[], files: readonly string[]): string[] {
  return locations.map(({ file, line, column }, at) => {
    const isSameFile = file === (locations[at - 1]?.file ?? files[0]);
    return `${line}:${column}${isSameFile ? '' : `@${files.indexOf(file)}`}`;
  });
}

export function readPlaces(text: string, files: readonly string[]): Location[] {
  let file = files[0]!;
  return Array.from(text.matchAll(/(\d+):(\d+)(?:@(\d+))?/g), ([, line, column, index]) => {
    if (index) file = files[Number(index)]!;
    return { file, line: Number(line), column: Number(column) };
  });
}
