// Finds installed packages and their modules, in `node_modules` or under Yarn's Plug'n'Play.
import { existsSync } from 'node:fs';
import Module from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { moduleResolve } from 'import-meta-resolve';
import { fieldOf } from '../../params/fields.js';
import { isFile, readManifest, realPath, writtenPathOf } from './project.js';
import { hasOnlyRequire, importConditions, requireAt, urlOf } from './runtime.js';
import { packageOf } from './specifier.js';

/** What Yarn adds to `node:module`. */
interface PlugAndPlay {
  findPnpApi?(
    path: string,
  ): { resolveToUnqualified(name: string, from: string, options: object): string } | null;
}

/** The real folder of an installed package. Its `exports` may well hide its `package.json` from a resolver. */
export function installedAt(name: string, from: string): string | undefined {
  const parent = join(from, 'package.json');
  const yarn = (Module as PlugAndPlay).findPnpApi?.(parent);
  const folders = requireAt(parent).resolve.paths(`${name}/package.json`) ?? [];
  const folder = yarn
    ? orNothing(() => resolve(yarn.resolveToUnqualified(name, parent, { considerBuiltins: false })))
    : folders.map((folder) => join(folder, name)).find((candidate) => existsSync(candidate));
  return folder && existsSync(folder) ? realPath(folder) : undefined;
}

/**
 * The URL of a package's module: as `import` would find it, else as `require` would, since a package may
 * export for only one of them.
 * @param home the package's own folder
 */
export function findModule(module: string, folder: string, home: string): string | undefined {
  const asImported = (): string => importedFrom(folder, module);
  const asRequired = (): string => {
    const found = requireAt(join(folder, 'package.json')).resolve(module);
    return Module.isBuiltin(found) ? `node:${found.replace(/^node:/, '')}` : urlOf(found);
  };
  // A package can import itself by its name, which needs no `node_modules`.
  const fromWithin = (): string => {
    const name = readManifest(home).manifest.name as string;
    return importedFrom(
      home,
      module.startsWith('#') ? module : name + module.slice(packageOf(module).length),
    );
  };
  const ways = hasOnlyRequire() ? [asRequired, asImported] : [asImported, fromWithin, asRequired];
  for (const way of ways) {
    const url = orNothing(way);
    if (url && (!url.startsWith('file:') || orNothing(() => isFile(writtenPathOf(fileURLToPath(url))))))
      return url;
  }
  return undefined;
}

function importedFrom(folder: string, module: string): string {
  try {
    return moduleResolve(module, pathToFileURL(join(folder, 'package.json')), new Set(importConditions()))
      .href;
  } catch (error) {
    // The file is missing, but the TypeScript that it is compiled from may be there.
    const url = fieldOf(error, 'url');
    if (typeof url === 'string') return url;
    throw error;
  }
}

/** Resolvers throw where they find nothing. The import rule words that error itself. */
function orNothing<T>(find: () => T): T | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}
