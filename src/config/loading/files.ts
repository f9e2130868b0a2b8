// Reads the files and their imports, in the order in which they lie over each other.
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve } from 'node:path';
import type { Location } from '../../errors/container-error.js';
import { messageOf, printable, quote, showPath } from '../../errors/wording.js';
import { checkFormat } from '../format/check-format.js';
import type { ImportRule } from '../modules/import-rule.js';
import { foldersOf, isFile, realPath } from '../modules/project.js';
import { isPath, pathFrom, withSlashes } from '../modules/specifier.js';
import { decode } from '../parsing/decode.js';
import { BROKEN, fieldsOf, itemsOf, placeOf, shown, textOf, type Element } from '../parsing/element.js';
import { MAX_BYTES, MAX_IMPORTS } from '../parsing/limits.js';
import { parseJson } from '../parsing/parse-json.js';
import { parseYaml } from '../parsing/parse-yaml.js';
import { ReadError, type Problems } from '../parsing/problems.js';
import { parseRecovering, type Parse } from '../parsing/recover.js';
import { FileText } from '../parsing/file-text.js';
import type { Variables } from '../variables/variables.js';

/** A path that is a module, with a registry for its default export. */
export interface RegistryModule {
  readonly file: string;
  readonly path: string;
}

/** A word that starts a line, or comes before a colon. */
const LIKELY_KEY = /(?=[^\s"'{,:])(?:(?<=^[ \t"']*)[^\s"'{,:]+|(?<=[\s"'{,])[^\s"'{,:]+(?=["']?:))/gm;

export class Files {
  /** In rising order of precedence. */
  readonly layers: (Element | RegistryModule)[] = [];
  /** By the path that messages show. */
  readonly texts = new Map<string, FileText>();
  /** Whether every file could be read. If not, an entry may lack only what that file would have given. */
  complete = true;
  /** The words that may be keys, in text that could not be parsed. */
  readonly unread = new Set<string>();
  readonly #seen = new Set<string>();

  constructor(
    readonly rule: ImportRule,
    readonly variables: Variables,
    readonly problems: Problems,
  ) {}

  add(given: string | URL): void {
    const file = pathFrom(given) ?? String(given);
    this.#attempt(
      () => ({ file, line: 1, column: 1 }),
      () => {
        const path = realPath(resolve(file));
        if (!isFile(path)) throw new ReadError(`${quote(file)} was not found, or is not a file.`);
        if (!/\.([cm]?[jt]s|tsx)$/i.test(file)) this.#read(file, path, resolve(file), []);
        else if (!this.#isRepeat(path)) this.layers.push({ file, path });
      },
    );
  }

  /** A file that two others import lies under both, so the second doesn't undo what the first changed. */
  #isRepeat(path: string): boolean {
    return this.#seen.size === this.#seen.add(path).size;
  }

  #attempt(location: (offset: number) => Location, work: () => void): void {
    try {
      work();
    } catch (error) {
      this.complete = false;
      this.problems.refused(error, location);
    }
  }

  /** @param name the path before links were followed. It gives the format, and if absolute, a folder to import from. */
  #read(file: string, path: string, name: string, importers: readonly FileText[]): void {
    if (this.#isRepeat(path)) return;
    const parse = parserFor(name) ?? parserFor(path);
    if (!parse) {
      const modules = importers.length ? '' : ', or be a .js or .ts module';
      throw new ReadError(`${quote(file)} must end in .yaml, .yml, .json or .jsonc${modules}.`);
    }
    const { text, fault } = decode(bytesOf(file, path));
    const fileText = new FileText(file, path, text, isAbsolute(name) ? name : undefined);
    this.texts.set(file, fileText);
    this.#attempt(
      (offset) => fileText.locate(offset),
      () => {
        if (fault) throw new ReadError(fault.reason, 'INVALID_CONFIG', Math.max(fault.offset, 0));
        // A failed write leaves a blank file, and a blank overlay would quietly leave its base in force.
        if (!text.trim()) throw new ReadError('the file is empty. If that is meant, write {} in it.');
        const { root, skipped } = parseRecovering(parse, fileText, this.problems);
        for (const piece of skipped) for (const [key] of piece.matchAll(LIKELY_KEY)) this.unread.add(key);
        if (skipped.length) this.complete = false;
        if (!root) return;
        const checked = checkFormat(root, this.variables, this.problems);
        const fields = fieldsOf(checked);
        const imports = itemsOf(fields.get('imports'));
        if ([checked, ...fields.values(), ...imports].some(({ value }) => value === BROKEN))
          this.complete = false;
        for (const item of imports) this.#import(item, [...importers, fileText]);
        this.layers.push(checked);
      },
    );
  }

  #import(item: Element, importers: readonly FileText[]): void {
    const text = textOf(item);
    if (text === undefined) return;
    const location = placeOf(item);
    this.#attempt(
      () => location,
      () => {
        const folders = foldersOf(item.fileText);
        const name = withSlashes(text);
        // `base.yaml` means the file beside this one, if there is one, and else a package's.
        const isBeside = !isPath(name) && folders.some((folder) => isFile(resolve(folder, name)));
        const module = isBeside ? `./${name}` : name;
        const path = this.rule.resolveFromAny(
          module,
          folders,
          item.unexpanded === undefined ? name : shown(item),
        );
        const start = importers.findIndex((importer) => importer.path === path);
        if (start >= 0) {
          const loop = showPath([...importers.slice(start), importers[start]!].map(({ file }) => file));
          return this.problems.add({
            code: 'CYCLE',
            text: `these files import each other: ${loop}`,
            location,
          });
        }
        if (importers.length > MAX_IMPORTS) {
          throw new ReadError(`these imports are more than ${MAX_IMPORTS} deep.`, 'LIMIT_EXCEEDED');
        }
        const asked = this.#linkTo(path, module, folders) ?? basename(name);
        this.#read(isAbsolute(importers[0]!.file) ? path : relative('', path), path, asked, importers);
      },
    );
  }

  /**
   * The path of an import before its links are followed. A link in another project is ignored, since it would
   * widen the import rule.
   */
  #linkTo(path: string, module: string, folders: readonly string[]): string | undefined {
    if (!isPath(module)) return undefined;
    return folders
      .map((folder) => ({ folder, link: resolve(folder, module) }))
      .findLast(
        ({ folder, link }) => realPath(link) === path && this.rule.sharesProject(folder, dirname(link)),
      )?.link;
  }
}

function parserFor(name: string): Parse | undefined {
  if (/\.ya?ml$/i.test(name)) return parseYaml;
  return /\.jsonc?$/i.test(name) ? parseJson : undefined;
}

function bytesOf(file: string, path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_BYTES) return readFileSync(path);
  } catch (error) {
    throw new ReadError(`${quote(file)} can't be read: ${printable(messageOf(error))}`);
  }
  throw new ReadError(`${quote(file)} is larger than ${MAX_BYTES / 1024 / 1024} MB.`, 'LIMIT_EXCEEDED');
}
