import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const TUTORIAL = 'docs/tutorial.md';

export const read = (path: string) => readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n');

export interface Block {
  readonly page: string;
  /** The line of the opening fence. */
  readonly line: number;
  readonly language: string;
  /** What follows the language: nothing, `fragment`, `output`, `run` or `file=name`. */
  readonly mark: string;
  readonly text: string;
}

const FENCED = /^ *```(\S*) *(.*)\n([^]*?)^ *```$/gm;

export function blocksOf(page: string): Block[] {
  const source = read(page);
  return Array.from(source.matchAll(FENCED), ({ 1: language, 2: mark, 3: text, index }) => ({
    page,
    line: source.slice(0, index).split('\n').length,
    language,
    mark,
    text,
  }));
}

export const fileNameOf = ({ mark }: Block) => /^file=(\S+)$/.exec(mark)?.[1];

/** What a program says that it prints, in comments such as `console.log(1 + 1); // 2`. */
export const promisedLines = ({ text }: Block) =>
  Array.from(text.matchAll(/console\.log\(.*\); \/\/ (.*)/g), ([, line]) => line);

export const proseOf = (page: string) => read(page).replace(FENCED, '');

export function linksOf(page: string) {
  const links = proseOf(page).matchAll(/\[([^\]]*)\]\(([^)\s]+)\)/g);
  return Array.from(links, ([, text, target]) => ({ text, target }));
}

export function headingsOf(page: string) {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) => heading);
}
