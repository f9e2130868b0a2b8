// Follows the tutorial as a reader does: saves each file, and runs each command.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { blocksOf, fileNameOf, read, root, TUTORIAL, type Block } from './pages.js';
import { projectWith } from './project.js';

const project = projectWith(['zod', '@types']);
const PROGRAMS = { tsx: join(root, 'node_modules/tsx/dist/cli.mjs'), classwright: join(root, 'dist/cli.js') };

const lines = read(TUTORIAL).split('\n');
const headingOf = ({ line }: Block) => lines.slice(0, line).findLast((text) => text.startsWith('#'))!;
const blocks = blocksOf(TUTORIAL).filter(({ mark }) => mark);
const steps = [...new Set(blocks.map(headingOf))];

/** A `diff` block has lines that are there already, and lines to add among them. */
function save(block: Block) {
  const path = join(project, fileNameOf(block)!);
  if (block.language !== 'diff') return writeFileSync(path, block.text);
  const after = block.text.replace(/^[+ ]/gm, '');
  const before = block.text.replace(/^\+.*\n|^ /gm, '');
  const text = readFileSync(path, 'utf8');
  expect(text).toContain(before);
  writeFileSync(path, text.replace(before, after));
}

function outputOf(command: string) {
  const words = command.split(' ');
  const variables = words.filter((word) => /^[A-Z_]+=/.test(word));
  const [program, name, ...args] = words.slice(variables.length);
  if (program === 'cat') return readFileSync(join(project, name), 'utf8');
  const env = { PATH: process.env.PATH, ...Object.fromEntries(variables.map((word) => word.split('='))) };
  const options = { cwd: project, env, encoding: 'utf8', timeout: 60_000 } as const;
  const { stdout, stderr } = spawnSync(process.execPath, [PROGRAMS[name], ...args], options);
  return stdout + stderr;
}

const parsed = new Map();

function compileErrors() {
  const config = JSON.parse(readFileSync(join(project, 'tsconfig.json'), 'utf8'));
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, project);
  const host = ts.createCompilerHost(options);
  host.getCurrentDirectory = () => project;
  // Only the reader's own files change from one step to the next.
  const parse = host.getSourceFile;
  host.getSourceFile = (name, ...rest) =>
    fileNames.includes(name)
      ? parse(name, ...rest)
      : (parsed.get(name) ?? parsed.set(name, parse(name, ...rest)).get(name));
  return ts
    .getPreEmitDiagnostics(ts.createProgram(fileNames, options, host))
    .map(
      ({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    );
}

test('each of the nine steps has something to run', () => {
  expect(new Set(blocks.filter(({ mark }) => mark === 'run').map(headingOf)).size).toBe(9);
});

test('each file has its name above it', () => {
  const unnamed = blocks.filter(
    (block) =>
      fileNameOf(block) && block.language !== 'diff' && lines[block.line - 3] !== `\`${fileNameOf(block)}\``,
  );
  expect(unnamed).toEqual([]);
});

test.each(steps)('%s', (step) => {
  for (const block of blocks.filter((one) => headingOf(one) === step)) {
    if (block.mark !== 'run') save(block);
    else {
      const commands = Array.from(block.text.matchAll(/^\$ (.*)/gm), ([, command]) => command);
      expect(commands.map((command) => `$ ${command}\n${outputOf(command)}`).join('')).toBe(block.text);
    }
  }
  expect(compileErrors()).toEqual([]);
});
