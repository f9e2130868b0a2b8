// Builds the shapes that a JSON file describes, prints their areas, and draws them in shapes.svg.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ContainerError } from 'classwright';
import { container } from './container.js';
import { readText } from './read-text.js';
import { Group, totalArea, type Figure } from './shapes.js';
import { toSvg } from './svg.js';
import { printable, showArea } from './text.js';

const [file = fileURLToPath(new URL('shapes.json', import.meta.url)), ...extra] = process.argv.slice(2);
if (extra.length) fail('Give one JSON file of shapes, or none for the sample.');

const text = attempt(`Can't read ${file}`, () => readText(file));
const descriptions: unknown = attempt(`${file} is not valid JSON`, () => parseJson(text));
if (!Array.isArray(descriptions)) fail(`${file} must hold a list, such as [{ "sides": 4, "length": 2 }].`);

const problems = descriptions.flatMap(problemsWith);
if (problems.length) fail(`${file} can't be drawn (positions count from 0):`, ...problems);

const figures = descriptions.map((description: unknown) => container.resolve('figure', description));
attempt("Can't write shapes.svg", () => writeFileSync('shapes.svg', toSvg(figures)));

console.log(row('shape', 'colour', 'area'));
for (const figure of figures) print(figure, '');
console.log(row('total', '', showArea(totalArea(figures))));
const { hits, misses } = container.cache('color');
console.log(`\nColours built: ${misses}. Cache hits: ${hits}.\nWrote shapes.svg`);

/** `validate` checks a whole tree and builds nothing, so every mistake in the file is found in one run. */
function problemsWith(description: unknown, index: number): string[] {
  try {
    return container
      .validate('figure', description)
      .map(({ path, message }) => `  [${index}]${path && `.${path}`}: ${message}`);
  } catch (error) {
    if (!(error instanceof ContainerError)) throw error;
    return [`  [${index}]: ${error.message.split('\n')[0]}`];
  }
}

/** Node 20 gives only an offset for a syntax error. */
function parseJson(source: string): unknown {
  try {
    return JSON.parse(source);
  } catch (error) {
    const lineOf = (offset: string): number => source.slice(0, Number(offset)).split('\n').length;
    const message = (error as Error).message.replace(
      /at position (\d+)$/,
      (_, offset) => `on line ${lineOf(offset)}`,
    );
    throw new Error(message, { cause: error });
  }
}

function print(figure: Figure, indent: string): void {
  const color = figure instanceof Group ? '' : figure.color.hex;
  console.log(row(indent + printable(figure.name), color, showArea(figure.area())));
  if (figure instanceof Group) for (const child of figure.children) print(child, `${indent}  `);
}

function row(name: string, color: string, area: string): string {
  return `${name.padEnd(20)} ${color.padEnd(7)} ${area.padStart(9)}`;
}

function attempt<Result>(what: string, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    fail(`${what}: ${error instanceof Error ? error.message : error}`);
  }
}

function fail(...lines: string[]): never {
  console.error(lines.map(printable).join('\n'));
  process.exit(1);
}
