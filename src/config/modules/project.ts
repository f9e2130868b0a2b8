// Files and packages on disk: which project a folder belongs to, and which file a path means.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { messageOf, printable } from '../../errors/wording.js';
import { isPlain, type Fields } from '../../params/fields.js';
import { decode } from '../parsing/decode.js';
import { ReadError } from '../parsing/problems.js';
import type { FileText } from '../parsing/file-text.js';

export interface Project {
  readonly root: string;
  readonly name: unknown;
  readonly dependencies: ReadonlySet<string>;
}

const DEPENDENCIES = ['dependencies', 'optionalDependencies', 'peerDependencies', 'devDependencies'];

/** A `package.json` with no more than these, as builds leave in `dist/`, only says how to read its modules. */
const FORMAT_FIELDS = ['type', 'imports', 'sideEffects'];

/** The folder of the nearest `package.json` that describes a project, else of the nearest, else the folder. */
export function projectOf(folder: string): Project {
  let nearest: string | undefined;
  for (const root of foldersWithManifest(folder)) {
    const { manifest } = readManifest(root);
    nearest ??= root;
    if ('type' in manifest && Object.keys(manifest).every((field) => FORMAT_FIELDS.includes(field))) continue;
    const names = DEPENDENCIES.flatMap((kind) =>
      isPlain(manifest[kind]) ? Object.keys(manifest[kind]) : [],
    );
    return { root: realPath(root), name: manifest.name, dependencies: new Set(names) };
  }
  return { root: realPath(nearest ?? folder), name: undefined, dependencies: new Set() };
}

/** The `type` that Node gives the `.js` and `.ts` files in a folder, if a `package.json` states one. */
export function moduleTypeIn(folder: string): unknown {
  const [nearest] = foldersWithManifest(folder);
  return nearest && readManifest(nearest).manifest.type;
}

/** From the folder upwards. As for Node, the search never leaves an installed package. */
function* foldersWithManifest(folder: string): Generator<string> {
  for (let each = folder; basename(each) !== 'node_modules'; each = dirname(each)) {
    if (isFile(join(each, 'package.json'))) yield each;
    if (each === dirname(each)) return;
  }
}

export function readManifest(folder: string): { manifest: Fields; text: string } {
  const file = join(folder, 'package.json');
  try {
    const { text } = decode(readFileSync(file));
    const manifest: unknown = JSON.parse(text);
    return { manifest: isPlain(manifest) ? manifest : {}, text };
  } catch (error) {
    throw new ReadError(printable(`${file} can't be read: ${messageOf(error)}`));
  }
}

/** Where the paths in a file start: its real folder, and then the folder of the link that led to it. */
export function foldersOf({ path, askedAs = path }: Pick<FileText, 'path' | 'askedAs'>): string[] {
  return [...new Set([dirname(path), dirname(askedAs)])];
}

/** As in TypeScript, `./a.js` means `./a.ts` if only that file exists. */
export function writtenPathOf(path: string): string {
  if (existsSync(path)) return path;
  const twins = [path.replace(/\.([cm]?)js$/, '.$1ts'), path.replace(/\.jsx?$/, '.tsx')];
  return twins.find((twin) => existsSync(twin)) ?? path;
}

/** Follows symlinks through as much of the path as exists. */
export function realPath(path: string): string {
  let rest = '';
  for (let known = path; known !== dirname(known); known = dirname(known)) {
    if (existsSync(known)) return join(realpathSync(known), rest);
    rest = join(basename(known), rest);
  }
  return path;
}

export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

/** Whether `path` is the folder's own: inside it, and not in a package that is installed there. */
export function belongsTo(folder: string, path: string): boolean {
  const way = relative(folder, path);
  const segments = way.toLowerCase().split(sep);
  return !isAbsolute(way) && segments[0] !== '..' && !segments.includes('node_modules');
}
