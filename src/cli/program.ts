// The command line: its grammar, and how results and problems reach the terminal.
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { ContainerError } from '../errors/container-error.js';
import { messageOf, quote } from '../errors/wording.js';
import { isPlain } from '../params/fields.js';
import { loadApp, type App, type LoadOptions } from './app.js';
import { save, WrongCall, type Result } from './command.js';
import { check } from './commands/check.js';
import { assertModulePath, emit } from './commands/emit.js';
import { FORMATS, graph, type Format } from './commands/graph.js';
import { list } from './commands/list.js';
import { resolve, type ResolveOptions } from './commands/resolve.js';
import { schema } from './commands/schema.js';
import { types } from './commands/types.js';
import { why } from './commands/why.js';
import { findingsAsData, showFindings } from './findings.js';
import { plain, type Terminal } from './terminal.js';
import { printableLines, toJson } from './text.js';

interface Options extends LoadOptions, ResolveOptions {
  readonly json?: boolean;
  readonly out?: string;
  readonly format: Format;
}

type Action = (app: App) => Result | Promise<Result | undefined>;

const FILE = 'a registration file, or a module whose default export is a registry';
const EXIT = { success: 0, problems: 1, wrongCall: 2 };

/** Runs one command, and gives its exit code. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  let code = EXIT.success;
  const program = new Command('classwright')
    .description("Checks, explains and draws an app's wiring.")
    .version(manifest.version, '-v, --version', 'print the version')
    .helpOption('-h, --help', 'print help')
    .helpCommand('help [command]', 'print help for a command')
    .addHelpText('after', '\nExit codes: 0 success, 1 problems found, 2 a wrong call.')
    .configureOutput({ writeOut: (text) => terminal.print(text), writeErr: (text) => terminal.say(text) })
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride();
  const command = (name: string, description: string): Command =>
    program.command(name).description(description);
  const perform = async (files: string[], options: Options, action: Action): Promise<void> => {
    code = await execute(files, options, action, terminal);
  };
  // Compilers and editors read these results, and are better off with the last whole one than with a part.
  const generate = async (file: string, options: Options, action: Action): Promise<void> => {
    const { out } = options;
    if (out === undefined) return perform([file], options, action);
    await perform([file], options, async (app) => (app.problems.length ? undefined : action(app)));
    if (code !== EXIT.success) terminal.say(`Nothing was written to ${quote(out)}.\n`);
  };

  command('check', 'report every problem, and build nothing')
    .argument('<file...>', `${FILE}; a later one is laid over an earlier one`)
    .action((files, options) => perform(files, options, check));
  command('list', 'print a table of the keys')
    .argument('<file>', FILE)
    .action((file, options) => perform([file], options, list));
  command('why', 'print what a key needs, and what needs it')
    .argument('<file>', FILE)
    .argument('<key>', 'a registered key')
    .action((file, key, options) => perform([file], options, (app) => why(app, key)));
  command('graph', 'draw the graph, with its faults marked')
    .argument('<file>', FILE)
    .addOption(
      new Option('-f, --format <format>', 'what to write')
        .choices(FORMATS)
        .default('mermaid')
        .conflicts('json'),
    )
    .action((file, options) => perform([file], options, (app) => graph(app, options.format)));
  command('resolve', 'build a key, print it with the time of each construction, and dispose')
    .argument('<file>', FILE)
    .argument('<key>', 'a registered key')
    .option('-p, --params <json>', 'the params', parseJson)
    .option('--inputs <json>', "the scope's inputs", parseInputs)
    .action((file, key, options) => perform([file], options, (app) => resolve(app, key, options)));
  command('schema', "print JSON Schema for the format, for one file, or for one key's params")
    .argument('[file]', FILE)
    .argument('[key]', 'a registered key')
    .action((file, key, options) =>
      file === undefined
        ? deliver(schema(), options, terminal)
        : generate(file, options, (app) => schema(app, key)),
    );
  command('types', 'print the Services type for loadContainer<Services>()')
    .argument('<file>', FILE)
    .action((file, options) => generate(file, options, (app) => types(app, options.out ?? file)));
  command('emit', 'write the files as a module with static imports, for bundlers and edge workers')
    .argument('<file>', FILE)
    .option('--check', 'write nothing, and exit with 1 if the module is out of date')
    .option('--external <key>', 'a key that the caller will give in "registry" (repeatable)', repeated)
    .action(async (file, { out, check, ...given }) => {
      if (out === undefined) throw new WrongCall('emit needs --out, such as --out services.ts.');
      assertModulePath(out);
      const options = { ...given, allowUnset: true };
      const bare = (): Promise<App> => loadApp([file], { ...options, env: {} });
      await perform([file], options, async (app) =>
        app.problems.length ? undefined : emit(app, bare, { out, check }),
      );
      if (code !== EXIT.success && !check) terminal.say(`Nothing was written to ${quote(out)}.\n`);
    });
  program.commands.forEach(addSharedOptions);

  try {
    await program.parseAsync(args, { from: 'user' });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode ? EXIT.wrongCall : EXIT.success;
    const isWrongCall = error instanceof WrongCall;
    // Anything else is unforeseen, and its stack is what a bug report needs.
    const text = isWrongCall ? error.message : ((error as Error | undefined)?.stack ?? messageOf(error));
    terminal.say(`${terminal.paintMessage('red', 'error')}: ${printableLines(text)}\n`);
    return isWrongCall ? EXIT.wrongCall : EXIT.problems;
  }
}

function repeated(item: string, items: string[] = []): string[] {
  return [...items, item];
}

function addSharedOptions(command: Command): void {
  command
    .option('--overlay <file>', 'lay another file or registry module over it (repeatable)', repeated)
    .option('--env-file <file>', 'load variables (repeatable)', repeated)
    .option('--discover', 'apply the plugins that discoverPlugins() finds')
    .option('--allow <source>', 'import only from this package or folder (repeatable)', repeated)
    .option('--json', 'write the result as JSON')
    .option('-o, --out <file>', 'write the result to a file');
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError(`It must be JSON, such as '{"sides": 3}' or '"text"'.`);
  }
}

function parseInputs(text: string): unknown {
  const inputs = parseJson(text);
  if (isPlain(inputs)) return inputs;
  throw new InvalidArgumentError(`It must be a JSON object, such as '{"user": "ada"}'.`);
}

/** A broken app still gets whatever result can be had, with its problems beside it. */
async function execute(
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
    problems = app.problems;
    const isEmpty = problems.length && !app.graph.nodes.length;
    if (!isEmpty || action === check) result = await action(app);
    problems = [...problems, ...(result?.problems ?? [])];
  } catch (error) {
    problems = [...problems, ...problemsIn(error)];
  }

  const findings = { problems, warnings: [] };
  if (result) deliver(result, options, terminal);
  if (!result && options.json) terminal.print(toJson(findingsAsData(findings)));
  else if (!result || action !== check) {
    terminal.say(showFindings(findings, (location) => app?.sourceLine(location), terminal.paintMessage));
  }
  return problems.length ? EXIT.problems : EXIT.success;
}

function problemsIn(error: unknown): readonly ContainerError[] {
  if (error instanceof ContainerError) return error.problems ?? [error];
  if (error instanceof AggregateError) return error.errors.flatMap(problemsIn);
  throw error;
}

function deliver(result: Result, { json, out }: Options, terminal: Terminal): void {
  const text = json ? toJson(result.data) : result.text(out === undefined ? terminal.paintResult : plain);
  if (out === undefined) terminal.print(text);
  else save(out, text);
}
