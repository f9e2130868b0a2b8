// A Stryker runner for the behaviour suite. Stryker's runner for Vitest starts a worker and loads every
// module again for each mutant, which takes far longer than these tests do. This one evaluates a bundle.
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setImmediate as tick } from 'node:timers/promises';
import { compileFunction } from 'node:vm';
import { declareFactoryPlugin, PluginKind } from '@stryker-mutator/api/plugin';
import { TestStatus } from '@stryker-mutator/api/test-runner';
import { buildSync } from 'esbuild';
import { collect, standIn } from './collect.mjs';

const FOLDERS = ['errors', 'definitions', 'params', 'graph', 'runtime'];

/** Tests of sheer size, which each surviving mutant would have to sit through. */
const LEFT_OUT =
  /a chain of (?!transients|refs)|at its far end|very broken|20,000|far too many (deps|inline)|100,000 closed|bound breadth|5,000 deep|bounds recursion|counts wraps|resolves itself/;

/** Slow tests, and the sources whose mutants they are worth running for. The first match decides. */
const SLOW = [
  [/double at each level/, /cache-key/],
  [/too small to help/, /flyweights/],
  [/far too many (refs|selectors)/, /checks.aliases/],
  [/may be 1,000,000/, /checks.chains/],
  [/^graph.limits/, /checks.(aliases|chains)|components/],
  [/^runtime.(memory|every-route|compilation|hot-)/, /src.lifetimes/],
];

/** A test that passes one mutant this often is in an endless loop. */
const MAX_HITS = 20_000_000;

/** A test that has left the event loop idle for this long is waiting for what will never come. */
const MAX_IDLE_MS = 1000;

const require = createRequire(import.meta.url);

/** Returns a function that gives a fresh copy of the library, and a loader for each test file. */
function bundle() {
  const loaders = FOLDERS.flatMap((folder) =>
    readdirSync(`test/${folder}`)
      .filter((name) => name.endsWith('.test.ts'))
      .map((name) => `'${folder}/${name}': () => require('./test/${folder}/${name}')`),
  );
  const { outputFiles } = buildSync({
    stdin: {
      contents: `require('classwright'); Object.assign(files, { ${loaders} });`,
      resolveDir: process.cwd(),
    },
    absWorkingDir: process.cwd(),
    alias: {
      classwright: './test/support/engine.ts',
      'classwright/ambient': './src/ambient/index.ts',
      'classwright/decorators': './src/decorators/index.ts',
    },
    define: {
      'process.env.CLASSWRIGHT_ENGINE': '"interpreted"',
      'import.meta.url': JSON.stringify(import.meta.url),
    },
    packages: 'external',
    banner: { js: '"use strict";' },
    platform: 'node',
    target: 'node20',
    bundle: true,
    keepNames: true,
    write: false,
  });
  const evaluate = compileFunction(outputFiles[0].text, ['require', 'files']);
  return () => {
    const files = {};
    evaluate((name) => (name === 'vitest' ? standIn : require(name)), files);
    return files;
  };
}

/** Throws if the test fails, hangs, or leaves an error that nobody handles. */
async function run({ body, after }) {
  let fail;
  const failed = new Promise((_, reject) => (fail = reject));
  const idle = () => performance.eventLoopUtilization().idle;
  const deadline = idle() + MAX_IDLE_MS;
  const watch = setInterval(() => idle() > deadline && fail(new Error('The test hangs.')), 100);
  process.on('unhandledRejection', fail).on('uncaughtException', fail);
  try {
    await Promise.race([(async () => body())().finally(tick), failed]);
  } finally {
    clearInterval(watch);
    process.off('unhandledRejection', fail).off('uncaughtException', fail);
    for (const hook of after) await hook();
  }
}

class Runner {
  #open = bundle();
  /** Neighbouring mutants tend to fall to one test, so the latest killers go first, then the quickest. */
  #priority = new Map();
  #kills = 0;

  capabilities() {
    return { reloadEnvironment: true };
  }

  async dryRun() {
    const perTest = {};
    const state = (globalThis.__stryker__ = { mutantCoverage: { static: {}, perTest } });
    const tests = [];
    for (const [file, load] of Object.entries(this.#open())) {
      state.currentTestId = file;
      const found = collect(load);
      for (const [index, test] of found.entries()) {
        if (LEFT_OUT.test(test.name)) continue;
        const id = (state.currentTestId = `${file}#${index}`);
        // Any test of a file may use what the file built as it loaded.
        perTest[id] = { ...perTest[file] };
        const started = performance.now();
        const outcome = await run(test).then(
          () => ({ status: TestStatus.Success }),
          (error) => ({ status: TestStatus.Failed, failureMessage: String(error) }),
        );
        tests.push({
          id,
          name: `${file} ${test.name}`,
          timeSpentMs: performance.now() - started,
          ...outcome,
        });
      }
      delete perTest[file];
    }
    return { status: 'complete', tests, mutantCoverage: state.mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    const state = {
      activeMutant: activeMutant.id,
      hitCount: 0,
      hitLimit: Math.min(hitLimit ?? Infinity, MAX_HITS),
    };
    globalThis.__stryker__ = state;
    const priorityOf = (id) => this.#priority.get(id) ?? (/limits|memory/.test(id) ? -50 : -1);
    const loaded = {};
    let current;
    let nrOfTests = 0;
    try {
      const files = this.#open();
      const testsOf = (file) => (loaded[file] ??= collect(files[file]));
      const idsOf = (file) =>
        testsOf(file).flatMap(({ name }, index) => (LEFT_OUT.test(name) ? [] : `${file}#${index}`));
      const ids = testFilter ?? Object.keys(files).flatMap(idsOf);
      for (current of ids.toSorted((a, b) => priorityOf(b) - priorityOf(a))) {
        const [file, index] = current.split('#');
        const test = testsOf(file)[index];
        const [, sources] = SLOW.find(([slow]) => slow.test(`${file} ${test.name}`)) ?? [];
        if (sources && !sources.test(activeMutant.fileName)) continue;
        state.hitCount = 0;
        const started = performance.now();
        nrOfTests++;
        await run(test);
        const spent = performance.now() - started;
        if (priorityOf(current) < 0 || spent > 50) this.#priority.set(current, -spent);
      }
    } catch (error) {
      this.#priority.set(current, ++this.#kills);
      return {
        status: 'killed',
        killedBy: current ? [current] : [],
        failureMessage: `${error?.message}`,
        nrOfTests,
      };
    }
    return { status: 'survived', nrOfTests };
  }
}

export const strykerPlugins = [declareFactoryPlugin(PluginKind.TestRunner, 'bundle', () => new Runner())];
