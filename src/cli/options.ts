// The options that several commands share, and the parsers of their values.
import { InvalidArgumentError, type Command } from 'commander';
import { isPlain } from '../params/fields.js';

/** These only look at the graph. `resolve` needs every variable, and `emit` needs none. */
const LOOKING = ['check', 'list', 'why', 'graph', 'schema', 'types'];

export function addSharedOptions(command: Command): void {
  const isEmit = command.name() === 'emit';
  command
    .option('--overlay <file>', 'lay another file or registry module over it (repeatable)', repeated)
    .option('--env-file <file>', 'load variables (repeatable)', repeated);
  if (LOOKING.includes(command.name()))
    command.option('--allow-unset', 'pass over variables that are not set');
  command
    .option('--discover', 'apply the plugins that discoverPlugins() finds')
    .option('--allow <source>', 'import only from this package or folder (repeatable)', repeated)
    .option('--json', 'write the result as JSON')
    .option('-o, --out <file>', isEmit ? 'the module to write (required)' : 'write the result to a file');
}

export function repeated(item: string, items: string[] = []): string[] {
  return [...items, item];
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError(`It must be JSON, such as '{"sides": 3}' or '"text"'.`);
  }
}

export function parseInputs(text: string): unknown {
  const inputs = parseJson(text);
  if (isPlain(inputs)) return inputs;
  throw new InvalidArgumentError(`It must be a JSON object, such as '{"user": "ada"}'.`);
}
