// Compiles and runs the manual's programs against dist/, in a project that has the package installed.
// docs/test-suite.md describes the fences.
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { beforeAll, describe, expect, test } from 'vitest';
import { blocksOf, fileNameOf, pages, promisedLines, TUTORIAL, type Block } from './pages.js';
import { projectWith } from './project.js';

const project = projectWith(['zod', 'express', 'fastify', 'hono', '@types']);
// The tutorial's files change from step to step, so it has a test of its own.
const blocks = pages.filter((page) => page !== TUTORIAL).flatMap(blocksOf);

const isProgram = ({ language, mark }: Block) => language === 'ts' && !mark;
const written = blocks.filter((block) => isProgram(block) || fileNameOf(block));
const sources = written.filter(({ language }) => language === 'ts');

/** Each page has a folder, so that its programs can import the files that it shows. */
const pathOf = (block: Block) =>
  join(project, basename(block.page, '.md'), fileNameOf(block) ?? `line-${block.line}.ts`);

let program: ts.Program;

beforeAll(() => {
  for (const block of written) {
    mkdirSync(dirname(pathOf(block)), { recursive: true });
    writeFileSync(pathOf(block), block.text, { flag: 'wx' });
  }
  program = ts.createProgram(sources.map(pathOf), {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
    types: ['node'],
    typeRoots: [join(project, 'node_modules/@types')],
    skipLibCheck: true,
  });
  program.emit();
});

function compileErrors(block: Block) {
  const file = program.getSourceFile(pathOf(block))!;
  return ts.getPreEmitDiagnostics(program, file).map(({ start = 0, messageText }) => {
    const line = block.line + 1 + file.getLineAndCharacterOfPosition(start).line;
    return `${block.page}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
}

async function run(block: Block) {
  const script = pathOf(block).replace(/\.ts$/, '.js');
  const options = { cwd: dirname(script), timeout: 60_000, env: { ...process.env, FORCE_COLOR: '0' } };
  return (await promisify(execFile)(process.execPath, [script], options)).stdout;
}

/** Drops the printed lines that were not promised, and keeps the order. */
function matchedLines(promised: string[], printed: string) {
  const matched: string[] = [];
  for (const line of printed.split('\n')) if (line === promised[matched.length]) matched.push(line);
  return matched;
}

test('the README has a program', () => {
  expect(blocksOf('README.md').some(isProgram)).toBe(true);
});

test('no block escapes the checks by a misspelt fence', () => {
  const strays = blocks.filter((block, index) => {
    if (/^(typescript|tsx|js|javascript)$/.test(block.language)) return block.mark === '';
    if (block.mark === 'output') return !isProgram(blocks[index - 1]);
    return block.mark && block.mark !== 'fragment' && !fileNameOf(block);
  });
  expect(strays).toEqual([]);
});

describe.each(sources)('$page line $line', (block) => {
  test('compiles under strict', () => {
    expect(compileErrors(block)).toEqual([]);
  });

  if (!isProgram(block)) return;
  test('runs, and prints what the page says', async () => {
    const printed = await run(block);
    const promised = promisedLines(block);
    expect(matchedLines(promised, printed), `It printed:\n${printed}`).toEqual(promised);
    const next = blocks[blocks.indexOf(block) + 1];
    if (next?.mark === 'output') expect(printed).toBe(next.text);
  });
});
