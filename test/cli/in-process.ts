// Runs the command's source in the test's own process, which saves starting Node and loading zod for each call.
import { format } from 'node:util';
import { run } from '../../src/cli/program.js';
import { plain, type Terminal } from '../../src/cli/terminal.js';

let previous: Promise<unknown> = Promise.resolve();

/** A process has one working folder and one environment, so calls take turns. */
export function runInProcess(args: string[], env: NodeJS.ProcessEnv, folder: string) {
  const result = previous.then(() => runAlone(args, env, folder));
  previous = result.catch(() => {});
  return result;
}

async function runAlone(args: string[], env: NodeJS.ProcessEnv, folder: string) {
  let [stdout, stderr] = ['', ''];
  const terminal = {
    paintResult: plain,
    paintMessage: plain,
    print: (text: string) => void (stdout += text),
    say: (text: string) => void (stderr += text),
  };
  // The real terminal also sends what the app prints to stderr.
  const log = (...values: unknown[]) => terminal.say(`${format(...values)}\n`);

  const before = { folder: process.cwd(), env: process.env, console };
  process.chdir(folder);
  process.env = env;
  globalThis.console = { ...console, log, info: log, debug: log, warn: log, error: log };
  try {
    const code = await run(args, terminal as Terminal);
    return { stdout, stderr, code };
  } finally {
    process.chdir(before.folder);
    process.env = before.env;
    globalThis.console = before.console;
  }
}
