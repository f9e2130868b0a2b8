// Has the runtime run a module itself, so that the app and its files share one copy. Where that fails,
// it tells a module that was refused, which jiti may run, from one that has run and thrown.
import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fieldOf, type Fields } from '../../params/fields.js';
import { isFromCommonJsCompiler, isThrownIn } from './foreign-errors.js';
import { moduleTypeIn } from './project.js';
import { importAtRunTime, onlyStripsTypes, requireAt, urlOf } from './runtime.js';

/** Either the module's exports, or why the runtime would not start it. */
export type ImportOutcome = { readonly exports: Fields } | { readonly refusal: unknown };

/** How Node says that it can't run TypeScript at all, or not this TypeScript. */
export const CANNOT_COMPILE: readonly unknown[] = [
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
];

/** How it refuses imports that tsc allows. The last stands for an earlier refusal of the same import. */
const CANNOT_LINK: readonly unknown[] = [
  'ERR_UNSUPPORTED_DIR_IMPORT',
  'ERR_MODULE_NOT_FOUND',
  'ERR_IMPORT_ATTRIBUTE_MISSING',
  'ERR_VM_MODULE_LINK_FAILURE',
];

export function isTypeScript(path: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(path);
}

/** An error from a module that has started to run is thrown, and is no refusal. */
export async function importNatively(path: string): Promise<ImportOutcome> {
  try {
    return { exports: await importAtRunTime(urlOf(path)) };
  } catch (error) {
    if (mayBeRefusal(error, path) && (isFromCommonJsCompiler(error) || !(await links(path)))) {
      return { refusal: error };
    }
    throw error;
  }
}

/** The same, for `require`. */
export function requireNatively(path: string): ImportOutcome {
  try {
    return { exports: requireAt(path)(path) as Fields };
  } catch (error) {
    if (mayBeRefusal(error, path)) return { refusal: error };
    throw error;
  }
}

/**
 * Whether it is TypeScript that Node would run as CommonJS. Node meets the imports of such a module only
 * while it runs, which is too late to hand it over. So jiti goes first, and the two share `require.cache`.
 */
export function isBetterCompiled(path: string): boolean {
  if (!isTypeScript(path) || !onlyStripsTypes() || path.endsWith('.mts')) return false;
  const type = path.endsWith('.cts') ? 'commonjs' : moduleTypeIn(dirname(path));
  return type ? type === 'commonjs' : !/^\s*(import|export)\b(?! type\b)/m.test(readFileSync(path, 'utf8'));
}

function mayBeRefusal(error: unknown, path: string): boolean {
  const code = fieldOf(error, 'code');
  const fits = error instanceof SyntaxError || CANNOT_COMPILE.includes(code) || CANNOT_LINK.includes(code);
  return fits && !isThrownIn(error, path);
}

/**
 * Whether the runtime can read, parse and link the module and all that it imports. It does that before it
 * runs any. So this imports the module after one that throws, and nothing else runs.
 */
async function links(path: string): Promise<boolean> {
  const inline = (code: string): string => `data:text/javascript,${encodeURIComponent(code)}`;
  const imports = [inline('throw "linked"'), urlOf(path)].map((url) => `import ${JSON.stringify(url)};`);
  return (await importAtRunTime(inline(imports.join(''))).catch((thrown: unknown) => thrown)) === 'linked';
}
