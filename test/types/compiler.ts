import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

export const fixtures = fileURLToPath(new URL('fixtures', import.meta.url));
export const fixtureNames = readdirSync(fixtures).filter((name) => name.endsWith('.ts'));

export interface Reported {
  /** Counts from 1. */
  readonly line: number;
  readonly message: string;
}

const EXPECTED = /\/\/ @ts-expect-error (.*)/;

export const readFixture = (name: string): string => readFileSync(join(fixtures, name), 'utf8');

/** Each `@ts-expect-error` quotes part of the message that the line below it must get. */
export function expectedErrors(source: string): Reported[] {
  return source.split('\n').flatMap((text, index) => {
    const message = EXPECTED.exec(text)?.[1];
    return message ? [{ line: index + 2, message }] : [];
  });
}

export function messageOf(diagnostic: ts.Diagnostic): string {
  return ts.flattenDiagnosticMessageText(diagnostic.messageText, '\n');
}

/** Makes one program of some sources, placed among the fixtures, with their errors no longer silenced. */
export function compile(sources: Record<string, string>): (name: string) => Reported[] {
  const { config } = ts.readConfigFile(join(fixtures, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, fixtures);
  const texts = new Map(Object.entries(sources).map(([name, text]) => [join(fixtures, name), text]));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) =>
    texts.get(join(path))?.replaceAll('@ts-expect-error', '') ?? ts.sys.readFile(path);
  const program = ts.createProgram([...texts.keys()], options, host);

  return (name) => {
    const file = program.getSourceFile(join(fixtures, name))!;
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      (each) => ({
        line: file.getLineAndCharacterOfPosition(each.start ?? 0).line + 1,
        message: messageOf(each),
      }),
    );
  };
}
