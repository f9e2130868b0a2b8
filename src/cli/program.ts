// The command line's grammar: each command, with its arguments and its options.
import { Command, CommanderError, Option } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { messageOf, quote } from '../errors/wording.js';
import { loadApp, type App } from './app.js';
import { WrongCall } from './command.js';
import { check } from './commands/check.js';
import { assertModulePath, emit } from './commands/emit.js';
import { formatFor, FORMATS, graph } from './commands/graph.js';
import { list } from './commands/list.js';
import { resolve } from './commands/resolve.js';
import { schema } from './commands/schema.js';
import { types } from './commands/types.js';
import { why } from './commands/why.js';
import { deliver, execute, EXIT, type Action, type Options } from './execute.js';
import { addSharedOptions, parseInputs, parseJson, repeated } from './options.js';
import { assertNotRead } from './out-file.js';
import type { Terminal } from './terminal.js';
import { printableLines, toJson } from './text.js';

const REGISTRY = 'a registration file, or a module whose default export is a registry';
const FILE = `${REGISTRY} or a container`;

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
  const report = (files: string[], options: Options, action: Action): Promise<void> =>
    perform(files, options, byExtension(options, action));
  // Compilers and editors read these results, and are better off with the last whole one than with a part.
  const generate = async (file: string, options: Options, action: Action): Promise<void> => {
    const { out } = options;
    if (out === undefined) return perform([file], options, action);
    await perform([file], options, async (app) => (app.problems.length ? undefined : action(app)));
    if (code !== EXIT.success) terminal.say(`Nothing was written to ${quote(out)}.\n`);
  };

  command('check', 'report problems, and build nothing')
    .argument('<file...>', `${FILE}; a later one is laid over an earlier one`)
    .option('--strict', 'exit with 1 on warnings too')
    .action((files, options) =>
      report(files, { ...options, showsProblems: true }, (app) => check(app, options.strict)),
    );
  command('list', 'print a table of the keys')
    .argument('<file>', FILE)
    .action((file, options) => report([file], options, list));
  command('why', 'print what a key needs, and what needs it')
    .argument('<file>', FILE)
    .argument('<key>', 'a registered key')
    .action((file, key, options) => report([file], options, (app) => why(app, key)));
  command('graph', 'draw the graph, with its faults marked')
    .argument('<file>', FILE)
    .addOption(
      new Option('-f, --format <format>', 'what to write; by default what --out ends in, or else mermaid')
        .choices(FORMATS)
        .conflicts('json'),
    )
    .option('--focus <key>', 'draw only this key, what it needs, and what needs it')
    .action((file, options) => {
      const format = options.json ? 'json' : (options.format ?? formatFor(options.out));
      return perform([file], options, (app) => graph(app, format, options.focus));
    });
  command('resolve', 'build a key, print it with the time of each construction, and dispose')
    .argument('<file>', FILE)
    .argument('<key>', 'a registered key')
    .option('-p, --params <json>', 'the params', parseJson)
    .option('--inputs <json>', "the scope's inputs", parseInputs)
    .action((file, key, options) => report([file], options, (app) => resolve(app, key, options)));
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
    .argument('<file>', REGISTRY)
    .option('--check', 'write nothing, and exit with 1 if the module is out of date')
    .option('--external <key>', 'a key that the caller will give in "registry" (repeatable)', repeated)
    .action(async (file, { out, check, ...given }) => {
      if (out === undefined) throw new WrongCall('emit needs --out, such as --out services.ts.');
      assertModulePath(out);
      const options = { ...given, allowUnset: true };
      const bare = (): Promise<App> => loadApp([file], { ...options, env: {} });
      await perform([file], options, async (app) => {
        if (app.container)
          throw new WrongCall(
            `${quote(file)} exports a container, so there is nothing to emit. Import it as it is.`,
          );
        assertNotRead(out, app);
        return app.problems.length ? undefined : emit(app, bare, { out, check });
      });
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

/** A file named .json gets JSON. */
function byExtension(options: Options, action: Action): Action {
  if (!/\.json$/i.test(options.out ?? '')) return action;
  return async (app) => {
    const result = await action(app);
    return result && { ...result, text: () => toJson(result.data) };
  };
}
