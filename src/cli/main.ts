#!/usr/bin/env node
// The entry point of the `classwright` command.
import { run } from './program.js';
import { Terminal } from './terminal.js';

const terminal = new Terminal();

process.once('beforeExit', () => {
  terminal.say('error: a module or a constructor is waiting for a promise that nothing will settle.\n');
  process.exitCode = 1;
});

// The app's modules may leave timers or sockets open, so the process doesn't wait for them.
void run(process.argv.slice(2), terminal).then((code) => terminal.exit(code));
