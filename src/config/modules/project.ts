// Packages on disk: which one a folder belongs to, and where its dependencies are.
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { messageOf, printable } from '../../errors/wording.js';
import { isPlain, type Fields } from '../../params/fields.js';
import { decode } from '../parsing/decode.js';
import { ReadError } from '../parsing/problems.js';

export interface Project {
  readonly root: string;
  readonly name: unknown;
  readonly dependencies: ReadonlySet<string>;
}

const DEPENDENCIES = ['dependencies', 'optionalDependencies', 'peerDependencies', 'devDependencies'];

/** The nearest `package.json`'s folder, else the folder itself. */
export function projectOf(folder: string): Project {
  for (let root = folder; ; root = dirname(root)) {
    if (isFile(join(root, 'package.json'))) {
      const { manifest } = readManifest(root);
      const names = DEPENDENCIES.flatMap((kind) =>
        isPlain(manifest[kind]) ? Object.keys(manifest[kind]) : [],
      );
      return { root, name: manifest.name, dependencies: new Set(names) };
    }
    if (root === dirname(root)) return { root: folder, name: undefined, dependencies: new Set() };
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

/** The real folder of an installed package. Its `exports` may well hide its `package.json` from a resolver. */
export function installedAt(name: string, from: string): string | undefined {
  const places = createRequire(join(from, 'package.json')).resolve.paths(`${name}/package.json`) ?? [];
  const folder = places.map((place) => join(place, name)).find((candidate) => existsSync(candidate));
  return folder && realPath(folder);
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
  const steps = way.toLowerCase().split(sep);
  return !isAbsolute(way) && steps[0] !== '..' && !steps.includes('node_modules');
}
