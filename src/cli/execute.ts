// Runs one command on an app, and sends its result and the app's problems to where each belongs.
import { ContainerError } from '../errors/container-error.js';
import { loadApp, type App, type LoadOptions } from './app.js';
import { save, type Result } from './command.js';
import { findingsAsData, showFindings } from './findings.js';
import { assertNotRead } from './out-file.js';
import { plain, type Terminal } from './terminal.js';
import { toJson } from './text.js';

export const EXIT = { success: 0, problems: 1, wrongCall: 2 };

export interface Options extends LoadOptions {
  readonly json?: boolean;
  readonly out?: string;
  /** Set for `check`, whose result is the problems themselves. */
  readonly showsProblems?: boolean;
}

export type Action = (app: App) => Result | Promise<Result | undefined>;

/** A broken app still gets whatever result can be had, with its problems beside it. */
export async function execute(
  files: string[],
  options: Options,
  action: Action,
  terminal: Terminal,
): Promise<number> {
  let app: App | undefined;
  let result: Result | undefined;
  let problems: readonly ContainerError[] = [];
  try {
    app = await loadApp(files, options);
    if (options.out !== undefined) assertNotRead(options.out, app);
    problems = app.problems;
    const isEmpty = problems.length && !app.graph.nodes.length;
    if (!isEmpty || options.showsProblems) result = await action(app);
    problems = [...problems, ...(result?.problems ?? [])];
  } catch (error) {
    problems = [...problems, ...problemsIn(error)];
  }

  const findings = { problems, warnings: [] };
  if (result) deliver(result, options, terminal);
  if (!result && options.json) terminal.print(toJson(findingsAsData(findings)));
  else if (!result || !options.showsProblems) {
    terminal.say(showFindings(findings, (location) => app?.lineAt(location), terminal.paintMessage));
  }
  return problems.length || result?.failed ? EXIT.problems : EXIT.success;
}

function problemsIn(error: unknown): readonly ContainerError[] {
  if (error instanceof ContainerError) return error.problems ?? [error];
  if (error instanceof AggregateError) return error.errors.flatMap(problemsIn);
  throw error;
}

export function deliver(result: Result, { json, out }: Options, terminal: Terminal): void {
  const text = json ? toJson(result.data) : result.text(out === undefined ? terminal.paintResult : plain);
  if (out === undefined) terminal.print(text);
  else save(out, text);
}
