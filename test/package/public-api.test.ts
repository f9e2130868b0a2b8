// Makes every change to the public API show in review. To accept one:
// npm test -- test/package/public-api --update
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const dist = join(root, 'dist');
const require = createRequire(join(root, 'package.json'));
const paths = require('./package.json').exports;

const parse = (file: string) => ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest);

function declaredExports(file: string): string[] {
  return parse(file)
    .statements.filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => (exportClause as ts.NamedExports).elements.map(({ name }) => name.text))
    .sort();
}

test('the exports of each entry point', async () => {
  const lines = [];
  for (const [path, target] of Object.entries<any>(paths)) {
    lines.push(`classwright${path.slice(1)}`);
    if (typeof target === 'string') continue;
    const values = Object.keys(await import(pathToFileURL(join(root, target.import.default)).href)).sort();
    const declared = declaredExports(join(root, target.require.types));
    expect(Object.keys(require(target.require.default)).sort()).toEqual(values);
    expect(declared).toEqual(expect.arrayContaining(values));
    lines.push(...declared.map((name) => (values.includes(name) ? `  ${name}` : `  type ${name}`)));
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('api/exports.txt');
});

test('the declarations, with the types that they rest on', async () => {
  const printer = ts.createPrinter({ removeComments: true });
  // Sorted, and without imports, so that how the build splits and names its files doesn't count.
  const statements = readdirSync(dist)
    .filter((name) => name.endsWith('.d.cts'))
    .map((name) => parse(join(dist, name)))
    .flatMap((file) =>
      file.statements
        .filter((statement) => !ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement))
        .map((statement) => printer.printNode(ts.EmitHint.Unspecified, statement, file)),
    );
  // Overloads compare as equal, so they keep their order, which matters.
  const heading = (text: string) => /^[\w$ ]*/.exec(text)![0];
  statements.sort((a, b) => heading(a).localeCompare(heading(b), 'en'));
  await expect(`${statements.join('\n')}\n`).toMatchFileSnapshot('api/declarations.txt');
});

test("the command's arguments and flags", async () => {
  const help = (...args: string[]) =>
    execFileSync(process.execPath, [join(dist, 'cli.js'), ...args, '--help'], { encoding: 'utf8' });
  const overview = help();
  const commands = overview.split('Commands:')[1]!.match(/(?<=^ {2})(?!help)\w+/gm)!;
  await expect([overview, ...commands.map((name) => help(name))].join('\n')).toMatchFileSnapshot(
    'api/command.txt',
  );
});
