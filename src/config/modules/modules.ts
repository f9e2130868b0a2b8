// Imports the modules that the files name, and finds each named export in them.
import { isAbsolute, sep } from 'node:path';
import { originalOf } from '../../definitions/factory-only.js';
import { kindOf, type Form } from '../../definitions/model.js';
import type { Location } from '../../errors/container-error.js';
import { didYouMean } from '../../errors/suggest.js';
import { indented, messageOf, quote, quoteAll } from '../../errors/wording.js';
import type { Redact } from '../../graph/fault.js';
import { BROKEN, fieldsOf, isList, placeOf, shown, type Element } from '../parsing/element.js';
import { ReadError, type Problems } from '../parsing/problems.js';
import type { Exports } from './exports.js';
import { missingModuleIn } from './foreign-errors.js';
import { importModule, type Importer } from './import-module.js';
import type { ImportRule } from './import-rule.js';
import { JitiMissing } from './jiti-messages.js';
import { foldersOf } from './project.js';
import { isPath, looksLikeExport, parseSpecifier } from './specifier.js';

/** An export of a module. */
export interface Origin {
  /** As the registration file has it: a package's name, or a path from that file's folder. */
  readonly specifier: string;
  /** Whether `specifier` names a package, and so means the same from any folder of the project. */
  readonly isPackage: boolean;
  /** The module's absolute path. */
  readonly file: string;
  /** `default` for the default export. */
  readonly exportName: string;
}

interface Request {
  readonly element: Element;
  /** The entry that it is part of. */
  readonly key: string | undefined;
  readonly origin: Origin;
}

/** The exports that the files name. All are checked against the import rule before any module runs. */
export class Modules {
  readonly origins = new Map<unknown, Origin>();
  /** The keys that are known before any module has run. */
  readonly keys = new Set<unknown>();
  readonly #paths = new Map<string, string | ReadError>();
  readonly #requests = new Map<Element, Request>();
  readonly #loaded = new Map<string, Exports | { readonly thrown: unknown }>();
  #askedForJiti = false;
  readonly #values = new Map<Element, unknown>();

  constructor(
    readonly rule: ImportRule,
    readonly redact: Redact,
    readonly problems: Problems,
    readonly importer?: Importer,
  ) {}

  /** Whether two texts name one export, though they may be in different folders. */
  same(a: Element, b: Element): boolean {
    const [first, second] = [a, b].map((element) => {
      if (!element.isExport || element.value === BROKEN) return element.value;
      const { module, exportName } = parseSpecifier(element.value as string);
      const path = this.#resolve(element, module);
      return `${typeof path === 'string' ? path : module}#${exportName}`;
    });
    return first === second;
  }

  /** Notes every export named within `element`, which is part of `outer`. */
  request(element: Element, key?: string, outer?: Element): void {
    for (const inner of isList(element) ? element.value : fieldsOf(element).values())
      this.request(inner, key, element);
    if (!element.isExport || element.value === BROKEN) return;
    const { module, exportName } = parseSpecifier(element.value as string);
    const file = this.#resolve(element, module);
    // A key may have a `#` of its own, and may come from a plugin.
    if (element.isKey && (this.keys.has(element.value) || (typeof file !== 'string' && !isPath(module)))) {
      return void this.#values.set(element, element.value);
    }
    if (typeof file !== 'string') {
      const isEntry =
        element.value !== key && element.unexpanded === undefined && this.keys.has(element.value);
      const hint = isEntry ? ` For the entry of that name, write { ref: ${quote(element.value)} }.` : '';
      return this.problems.refused(
        new ReadError(file.message + (inputHint(element, outer) || hint), file.code),
        () => placeOf(element),
        key,
      );
    }
    const isPackage = !isPath(module) && !module.startsWith('#');
    this.#requests.set(element, { element, key, origin: { specifier: module, isPackage, file, exportName } });
  }

  /** Whether a file has asked for something forbidden, in which case none of its code may run. */
  get halted(): boolean {
    return this.problems.faults.some(({ code }) => code === 'FORBIDDEN_MODULE');
  }

  /** Imports one module at a time, so that they run in the order in which the files name them. */
  async importAll(): Promise<void> {
    if (this.halted) return;
    for (const { element, key, origin } of this.#requests.values()) {
      if (!this.#loaded.has(origin.file)) await this.#load(origin.file);
      const value = this.#pick(origin, moduleLabel(element), () => placeOf(element), key, element.unexpanded);
      if (value !== BROKEN) this.#values.set(element, value);
    }
  }

  /** The default export of a module that was given as a path, or `BROKEN`. */
  async importDefault(origin: Origin, location: Location): Promise<unknown> {
    await this.#load(origin.file);
    return this.#pick(origin, origin.specifier, () => location);
  }

  /** The export that `element` names, or `BROKEN`. */
  get(element: Element): unknown {
    return this.#values.has(element) ? this.#values.get(element) : BROKEN;
  }

  get requested(): Origin[] {
    return Array.from(this.#requests.values(), ({ origin }) => origin);
  }

  originAt(element: Element): Origin | undefined {
    return this.#requests.get(element)?.origin;
  }

  /** The plugin that `element` names, if it is one. */
  plugin(element: Element): Form | undefined {
    const plugin = this.get(element);
    if (kindOf(plugin) === 'plugin') return plugin as Form;
    const text = `${quote(shown(element))} is not a plugin. Make it with definePlugin().`;
    if (plugin !== BROKEN) this.problems.invalid(text, placeOf(element));
    return undefined;
  }

  async #load(file: string): Promise<void> {
    this.#loaded.set(file, await importModule(file, this.importer).catch((thrown: unknown) => ({ thrown })));
  }

  #pick(origin: Origin, label: string, place: () => Location, key?: string, unexpanded?: string): unknown {
    const { file, exportName } = origin;
    const fail = (text: string, details?: { cause: unknown }): typeof BROKEN => {
      const path = key === undefined ? [] : [key];
      this.problems.add({ code: 'INVALID_CONFIG', text, location: place(), path, ...details });
      return BROKEN;
    };
    const threw = (cause: unknown): typeof BROKEN => {
      const reason = this.redact(messageOf(cause)).trimEnd();
      return fail(`importing ${quote(label)} failed: ${indented(reason)}${linkHint(origin, cause)}`, {
        cause,
      });
    };

    const exports = this.#loaded.get(file)!;
    if ('thrown' in exports) {
      if (exports.thrown instanceof JitiMissing) {
        if (this.#askedForJiti) return BROKEN;
        this.#askedForJiti = true;
      }
      return threw(exports.thrown);
    }
    const read = exports.get(exportName);
    if (!read) {
      const names = [...exports.keys()];
      const named = `export ${quote(unexpanded === undefined ? exportName : this.redact(exportName))}`;
      const hint = this.problems.wantsSuggestions ? didYouMean(exportName, names) : '';
      const wanted = exportName === 'default' ? 'default export' : named;
      return fail(`${quote(label)} has no ${wanted}.${hint} It exports ${quoteAll(names) || 'nothing'}.`);
    }
    try {
      const value = read();
      if (value === undefined) return fail(`${quote(label)} exports undefined. Is that a circular import?`);
      for (const known of typeof value === 'function' ? [value, originalOf(value)] : [value]) {
        if (!this.origins.has(known)) this.origins.set(known, origin);
      }
      return value;
    } catch (error) {
      return threw(error);
    }
  }

  #resolve(element: Element, module: string): string | ReadError {
    const label = moduleLabel(element);
    const identity = `${element.fileText.path}\0${module}\0${label}`;
    let path = this.#paths.get(identity);
    if (path === undefined) {
      try {
        path = this.rule.resolveFromAny(module, foldersOf(element.fileText), label);
      } catch (error) {
        if (!(error instanceof ReadError)) throw error;
        path = error;
      }
      this.#paths.set(identity, path);
    }
    return path;
  }
}

/** The hint for `input: string`, where a type's name has been taken for the package of a schema. */
function inputHint(element: Element, entry: Element | undefined): string {
  const fields = fieldsOf(entry);
  const isSchema = fields.get('input')?.value === null && fields.get('schema') === element;
  return isSchema && !looksLikeExport(element.value as string)
    ? '\nAn input names no type. Write input: true, or name its schema as module#Export.'
    : '';
}

/** A linked package doesn't see the `node_modules` of the project that links it, which surprises everyone. */
function linkHint({ isPackage, file }: Origin, thrown: unknown): string {
  const isLinked = isPackage && isAbsolute(file) && !file.split(sep).includes('node_modules');
  return isLinked && /^[^./]/.test(missingModuleIn(thrown) ?? '')
    ? '\nThis package is a link, and Node looks for its imports from its real folder. Install them there, or install a copy with "npm install --install-links".'
    : '';
}

function moduleLabel(element: Element): string {
  return element.unexpanded ?? parseSpecifier(element.value as string).module;
}
