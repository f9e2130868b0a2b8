// Which file a name in a registration file means, and whether it may be imported. Nothing is run here.
import { existsSync, readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, dirname, join, parse, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { didYouMean } from '../../errors/suggest.js';
import { printable, quote } from '../../errors/wording.js';
import { ReadError } from '../parsing/problems.js';
import { findModule, installedAt } from './packages.js';
import { belongsTo, isFile, projectOf, realPath, writtenPathOf, type Project } from './project.js';
import { isPath, packageOf, pathFrom, withSlashes } from './specifier.js';

/** Longer than any system's paths. */
const LONGEST = 4096;

export class ImportRule {
  readonly #allowed: { readonly packages: ReadonlySet<string>; readonly folders: string[] } | undefined;
  readonly #projects = new Map<string, Project>();

  constructor(allow: readonly (string | URL)[] | undefined) {
    if (!allow) return;
    const items = allow.map((item) => withSlashes(pathFrom(item) ?? ''));
    this.#allowed = {
      packages: new Set(items.filter((item) => !isPath(item))),
      folders: items.filter(isPath).map((folder) => realPath(resolve(folder))),
    };
  }

  /**
   * The real path of a module or a file, or a `ReadError`. The error for a forbidden path doesn't reveal
   * whether it exists.
   * @param label the name as a message may show it
   */
  resolve(module: string, folder: string, label: string): string {
    const forbid = (reason: string): never => {
      throw new ReadError(`${quote(label)} may not be imported: ${reason}`, 'FORBIDDEN_MODULE');
    };
    const miss = (reason: string): never => {
      throw new ReadError(`${quote(label)} ${reason}`);
    };
    const allowed = this.#allowed;
    if (allowed && !allowed.packages.size && !allowed.folders.length) forbid('"allow" is empty.');
    if (module.length > LONGEST || module.includes('\0')) miss('is not a path or a package.');

    if (isPath(module)) {
      const path = realPath(writtenPathOf(resolve(folder, module)));
      if (!this.#mayRead(path, folder)) forbid(this.#whyOutside(folder));
      return isFile(path) ? path : miss(`was not found.${label === module ? nearby(path) : ''}`);
    }
    if (isBuiltin(module)) {
      const name = `node:${module.replace(/^node:/, '')}`;
      if (allowed?.packages.has(name)) return name;
      forbid("it is one of Node's own modules. Export what you need from a module of your own.");
    }
    if (/^[a-z][a-z\d+.-]*:/i.test(module)) forbid('it is a URL. Name a file or a package.');

    const hint = label === module ? this.#asPath(module, folder) : '';
    const name = packageOf(module);
    const project = this.#project(folder);
    const isOwn = module.startsWith('#') || (name === project.name && !project.dependencies.has(name));
    if (!isOwn && !(allowed?.packages ?? project.dependencies).has(name)) {
      const reason = allowed
        ? 'that package is not in "allow".'
        : `that package is not a dependency in ${printable(join(project.root, 'package.json'))}.`;
      forbid(
        reason + (hint || didYouMean(label === module && name, allowed?.packages ?? project.dependencies)),
      );
    }
    if (/(^|\/)(\.|%2e){2}(\/|$)/i.test(module)) forbid('it leads out of its package.');

    const home = isOwn ? undefined : installedAt(name, folder);
    if (!isOwn && !home) miss(`is not installed.${hint}`);
    const url =
      findModule(module, folder, home ?? project.root) ??
      miss(`was not found, or its package does not export it.${hint}`);
    if (!url.startsWith('file:')) forbid("it leads to one of Node's own modules.");
    const path = realPath(writtenPathOf(fileURLToPath(url)));
    const own = isOwn && allowed?.packages.has(name) ? project.root : home;
    if (!(own ? belongsTo(own, path) : this.#mayRead(path, folder))) forbid('it leads out of its package.');
    return isFile(path) ? path : miss('was not found.');
  }

  /** As `resolve`, from the first of a file's folders that gives the module. The error is the first folder's. */
  resolveFromAny(module: string, folders: readonly string[], label: string): string {
    const errors: ReadError[] = [];
    for (const folder of folders) {
      try {
        return this.resolve(module, folder, label);
      } catch (error) {
        if (!(error instanceof ReadError)) throw error;
        errors.push(error);
      }
    }
    throw errors[0]!;
  }

  /** Whether the project of the `inner` folder is that of the `outer` one, or lies within it. */
  sharesProject(outer: string, inner: string): boolean {
    return belongsTo(this.#project(outer).root, this.#project(inner).root);
  }

  /** The hint for a path that lacks its `./`, and so was taken for a package. */
  #asPath(module: string, folder: string): string {
    const path = realPath(writtenPathOf(resolve(folder, module)));
    return existsSync(path) && this.#mayRead(path, folder) ? ` Did you mean ${quote(`./${module}`)}?` : '';
  }

  #project(folder: string): Project {
    if (!this.#projects.has(folder)) this.#projects.set(folder, projectOf(folder));
    return this.#projects.get(folder)!;
  }

  #mayRead(path: string, folder: string): boolean {
    const allowed = this.#allowed;
    if ((allowed?.folders ?? [this.#project(folder).root]).some((root) => belongsTo(root, path))) return true;
    const packages = allowed?.packages ?? this.#project(folder).dependencies;
    return [...packages].some((name) => {
      const home = installedAt(name, folder);
      return home !== undefined && belongsTo(home, path);
    });
  }

  #whyOutside(folder: string): string {
    if (this.#allowed) return 'it is outside the folders and packages in "allow".';
    const root = printable(this.#project(folder).root);
    return `it is outside the project (${root}) and its dependencies. To permit it, list its folder in "allow".`;
  }
}

function nearby(path: string): string {
  if (existsSync(path)) return ' It is a folder: name a file in it.';
  try {
    const names = readdirSync(dirname(path));
    const twin = names.find((name) => parse(name).name === basename(path));
    return twin ? ` Did you mean ${quote(twin)}?` : didYouMean(basename(path), names);
  } catch {
    return ' Paths start from the folder of the file that has them.';
  }
}
