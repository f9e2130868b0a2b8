// Reads the texts that name a module or one of its exports, such as `./db.js#Pool`.
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Specifier {
  readonly module: string;
  readonly exportName: string;
}

/** Where a name would do too, as for `init`. */
export function looksLikeExport(text: string): boolean {
  return /#|^\.\.?[/\\]/.test(text);
}

/** Splits `module#Export`. A `#` in a folder's or a file's name is followed by more of the path. */
export function parseSpecifier(text: string): Specifier {
  const normalized = withSlashes(text);
  const mark = normalized.lastIndexOf('#');
  const exportName = normalized.slice(mark + 1);
  return mark > 0 && !/[./]/.test(exportName)
    ? { module: normalized.slice(0, mark), exportName }
    : { module: normalized, exportName: 'default' };
}

export function withSlashes(text: string): string {
  return text.replaceAll('\\', '/');
}

export function isPath(module: string): boolean {
  return /^\.\.?(\/|$)/.test(module) || isAbsolute(module);
}

/** `@scope/name` of `@scope/name/sub/path.js`. */
export function packageOf(module: string): string {
  return module.split('/', module.startsWith('@') ? 2 : 1).join('/');
}

/** A path that code gave, as text or as a `file:` URL. `undefined` for anything else. */
export function pathFrom(given: unknown): string | undefined {
  if (typeof given === 'string' && !given.startsWith('file:')) return given || undefined;
  try {
    return fileURLToPath(given as string | URL);
  } catch {
    return undefined;
  }
}
