// Runs TypeScript that Node can't, through the optional peer jiti.
//
// Left alone, jiti compiles all the TypeScript that a module imports, also what Node has run already, and
// runs a module again if it has failed. So each module that it compiles gets its imports from here.
import { isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { createJiti, Jiti, JitiOptions } from 'jiti';
import { reachable } from '../../graph/walk.js';
import { fieldOf, isObject, type Fields } from '../../params/fields.js';
import { classFields, startingWith } from './babel-plugins.js';
import { explained } from './jiti-messages.js';
import { importNatively, isBetterCompiled, isTypeScript, requireNatively } from './native.js';
import { findModule, installedAt } from './packages.js';
import { importAtRunTime, importConditions, onlyStripsTypes, requireAt } from './runtime.js';
import { isPath, packageOf } from './specifier.js';

/** In a compiled module, `require` is a jiti, and `import` has become `jitiImport`. */
const PRELUDE = '[jitiImport, require] = require.options.importsFor(require, module.filename);';

const OPTIONS: JitiOptions & Fields = {
  interopDefault: false,
  // The cache is shared with other tools and ignores these options, so it may hold code made without them.
  fsCache: false,
  transformOptions: { babel: { highlightCode: false, plugins: [classFields, startingWith(PRELUDE)] } },
  importsFor: (jiti: Jiti, importer: string) => [
    (specifier: string) => importFrom(jiti, importer, specifier),
    new Proxy(jiti, { apply: (_, __, [specifier]) => requireFrom(jiti, specifier as string) }),
  ],
};

interface Evaluation {
  readonly exports: Promise<unknown>;
  /** The paths of the modules that it has imported so far. */
  readonly imports: Set<string>;
}

/** The modules that are running or have failed, by path. The others are in `require.cache`. */
const runs = new Map<string, Evaluation>();

/** jiti, if it is installed beside this package or, as for a bundle, beside the module. */
export async function jitiFor(path: string): Promise<Jiti | undefined> {
  try {
    const found = await importAtRunTime('jiti').catch(() => requireAt(path)('jiti') as Fields);
    return (found.createJiti as typeof createJiti)(path, OPTIONS);
  } catch {
    return undefined;
  }
}

export function importWithJiti(jiti: Jiti, path: string): Promise<unknown> {
  return runOnce(jiti, path).catch((error: unknown) => {
    throw explained(error);
  });
}

function runOnce(jiti: Jiti, path: string): Promise<unknown> {
  if (!runs.has(path)) {
    // It starts a moment later, so that its own imports find it in `runs`.
    const exports = Promise.resolve().then(async () => {
      const result = await jiti.import(path);
      runs.delete(path);
      return result;
    });
    runs.set(path, { exports, imports: new Set() });
  }
  return runs.get(path)!.exports;
}

async function importFrom(jiti: Jiti, importer: string, specifier: string): Promise<unknown> {
  const path = codeAt(fromYarn(specifier, dirname(importer)) ?? fromJiti(jiti, specifier));
  if (!path) return jiti.import(specifier);
  runs.get(importer)?.imports.add(path);
  // In a circle of imports, waiting would never end. The exports fill in as the module runs.
  if (waitsFor(path, importer)) return jiti.cache[path]?.exports;
  const isCompiled = runs.has(path) || fieldOf(jiti.cache[path]?.exports, '__esModule');
  if (isCompiled || isBetterCompiled(path)) return runOnce(jiti, path);

  const attempt = await importNatively(path);
  if ('exports' in attempt) return withAllNames(attempt.exports, jiti.cache[path]?.exports);
  return waitsFor(path, importer) ? jiti.cache[path]?.exports : runOnce(jiti, path);
}

function requireFrom(jiti: Jiti, specifier: string): unknown {
  const path = codeAt(fromJiti(jiti, specifier));
  if (!path || !isTypeScript(path) || !onlyStripsTypes() || isBetterCompiled(path)) return jiti(specifier);
  const attempt = requireNatively(path);
  return 'exports' in attempt ? attempt.exports : jiti(specifier);
}

function fromJiti(jiti: Jiti, specifier: string): string | undefined {
  return jiti.esmResolve(specifier, { conditions: importConditions(), try: true });
}

/** Under Plug'n'Play, jiti finds a package only as `require` would, which may be another build than the app's. */
function fromYarn(specifier: string, folder: string): string | undefined {
  const isPackage = 'pnp' in process.versions && !isPath(specifier) && !isBuiltin(specifier);
  const home = isPackage ? installedAt(packageOf(specifier), folder) : undefined;
  return home && findModule(specifier, folder, home);
}

/** The path, if the URL is of a file of code. Anything else, such as JSON or a missing file, is left to jiti. */
function codeAt(url: string | undefined): string | undefined {
  return url && /^file:.*\.([cm]?[jt]s|tsx)$/.test(url) ? fileURLToPath(url) : undefined;
}

function waitsFor(path: string, other: string): boolean {
  return reachable([path], (one) => runs.get(one)?.imports).has(other);
}

/** Node finds a CommonJS module's names by reading its text, and misses some that tsc's output would get. */
function withAllNames(namespace: Fields, commonJs: unknown): Fields {
  if (!isObject(commonJs)) return namespace;
  return new Proxy(namespace, {
    get: (_, name): unknown => Reflect.get(name in namespace ? namespace : commonJs, name),
  });
}
