// Installs the other runtimes, and runs the tests on them. Arguments pick some: node-22, node-24 or programs.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const root = join(here, '../..');

/** The test files under a folder. Vitest's `--exclude` doesn't reach its projects. */
function testsIn(folder, without) {
  return readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith('.test.ts') && !without.includes(name))
    .map((name) => `${folder}/${name}`);
}

// What is left out is slow, and runs on Node 20.
const COMMAND = ['class-entries', 'containers', 'emit', 'env-files', 'markers-and-sources', 'typescript'].map(
  (name) => `test/cli/${name}.test.ts`,
);
const FILES_AND_HTTP = [
  ...testsIn('test/config', ['limits.test.ts', 'damaged-files.test.ts']),
  'test/package/cold-stack.test.ts',
  ...testsIn('test/http', ['types.test.ts']),
];

const ON_NODE = {
  behaviour: ['--project=interpreted', '--project=compiled'],
  'files and http': ['--project=rest', ...FILES_AND_HTTP],
  command: ['--project=slow-command', ...COMMAND],
};

/** For each part, the major version of the Node that runs vitest, and the arguments of each run. */
const PARTS = {
  'node-22': { node: 22, runs: ON_NODE },
  'node-24': { node: 24, runs: ON_NODE },
  programs: { node: 22, runs: { 'Bun, Deno, workerd': ['--config=test/runtimes/vitest.config.ts'] } },
};

function succeeds(command, args, env = process.env) {
  const { status, error } = spawnSync(command, args, { cwd: root, env, stdio: 'inherit' });
  if (error) console.error(`${command} can't be started: ${error.message}`);
  return status === 0;
}

/** The path of a Node: the one that NODE_22 or NODE_24 names, or else conda-forge's. */
function findNode(major) {
  const variable = `NODE_${major}`;
  const prefix = join(here, 'node_modules/.cache', `node-${major}`);
  const node = resolve(process.env[variable] || join(prefix, 'bin/node'));
  if (!process.env[variable] && !existsSync(node)) {
    const from = ['--override-channels', '--channel=conda-forge'];
    if (
      !succeeds('micromamba', ['create', '--quiet', '--yes', '--prefix', prefix, ...from, `nodejs=${major}`])
    )
      fail(
        `Node ${major} could not be installed. Install micromamba, or set ${variable} to the path of a Node ${major}.`,
      );
  }
  const { stdout } = spawnSync(node, ['--version'], { encoding: 'utf8' });
  if (!stdout?.startsWith(`v${major}.`)) fail(`${node} isn't a Node ${major}.`);
  return node;
}

function vitest(node, args) {
  // A test that starts `node` by name gets this one too.
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  return succeeds(node, ['node_modules/vitest/vitest.mjs', 'run', ...args], env);
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined)
  fail(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`);
if (process.platform !== 'linux' || process.arch !== 'x64')
  fail(`These runtimes are installed for Linux on x64, and this is ${process.platform} on ${process.arch}.`);

// Vitest would pass over it in silence.
const missing = [...COMMAND, ...FILES_AND_HTTP].find((path) => !existsSync(join(root, path)));
if (missing) fail(`${missing} is gone. Correct the list in test/runtimes/run.mjs.`);

// The binaries come in packages of their own, so no script has to run.
const install = [
  ...['install', '--prefix', here, '--no-save', '--include=dev', '--include=optional'],
  ...['--ignore-scripts', '--no-bin-links', '--no-audit', '--no-fund', '--loglevel=error'],
];
if (!succeeds('npm', install)) fail('The runtimes could not be installed.');
if (!succeeds('npm', ['run', '--silent', 'setup'])) fail('The package could not be built.');

const failed = [];
for (const part of chosen) {
  const node = findNode(PARTS[part].node);
  for (const [name, args] of Object.entries(PARTS[part].runs)) {
    console.log(`-- ${part}: ${name}`);
    if (!vitest(node, args)) failed.push(`${part}: ${name}`);
  }
}
if (failed.length) fail(`Failed:\n${failed.join('\n')}`);
