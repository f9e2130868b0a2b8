// How an emitted module names each of the app's modules, and reads its exports.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'jsonc-parser';
import type { Origin } from '../../config/loading/load-graph.js';
import { ImportRule } from '../../config/modules/import-rule.js';
import { isFile } from '../../config/modules/project.js';
import { packageOf, withSlashes } from '../../config/modules/specifier.js';
import { decode } from '../../config/parsing/decode.js';
import { ReadError } from '../../config/parsing/problems.js';
import { fieldOf } from '../../params/fields.js';
import { asCompiled, pathBetween } from '../types/module-text.js';

export function isTypeScript(path: string): boolean {
  return /\.m?ts$/.test(path);
}

/** @param out the real path of the emitted module */
export function specifiersFrom(out: string): (origin: Origin) => string {
  const options = isTypeScript(out) ? fieldOf(nearest('tsconfig.json', out), 'compilerOptions') : undefined;
  const keepsExtensions =
    !isTypeScript(out) ||
    fieldOf(options, 'allowImportingTsExtensions') ||
    fieldOf(options, 'rewriteRelativeImportExtensions');
  return (origin) => {
    if (origin.file.startsWith('node:')) return origin.file;
    const name = origin.isPackage ? origin.specifier : installedName(origin.file);
    if (name && resolves(name, dirname(out), origin.file)) return name;
    // An import's path is read as a URL.
    const path = pathBetween(out, origin.file).replace(/[%#?]/g, encodeURIComponent);
    return keepsExtensions ? path : asCompiled(path);
  };
}

/** Node misses some of a CommonJS module's names, and wraps a default export that a compiler has made. */
export function mayBeCommonJs({ file }: Origin): boolean {
  if (!file.endsWith('.js')) return /\.c[jt]s$/.test(file);
  return fieldOf(nearest('package.json', file), 'type') !== 'module';
}

/** The name of the installed package that a file is in, which may be that package's main module. */
function installedName(file: string): string | undefined {
  const [, ...within] = withSlashes(file).split('/node_modules/');
  return within.length ? packageOf(within.at(-1)!) : undefined;
}

/** A package that only another package's file names may not be installed where the module is. */
function resolves(specifier: string, folder: string, file: string): boolean {
  try {
    return new ImportRule(undefined).resolve(specifier, folder, specifier) === file;
  } catch (error) {
    if (error instanceof ReadError) return false;
    throw error;
  }
}

/** The data in the nearest JSON file of that name. */
function nearest(name: string, from: string): unknown {
  for (let folder = dirname(from); ; folder = dirname(folder)) {
    const path = join(folder, name);
    if (isFile(path)) return parse(decode(readFileSync(path)).text);
    if (folder === dirname(folder)) return undefined;
  }
}
