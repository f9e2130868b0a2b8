// The text of a generated module: its imports, its helper types, and literals that stay literals.
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { Origin } from '../../config/loading/load-graph.js';
import { printable } from '../../errors/wording.js';

/** Each is written out only if it is used, so that `noUnusedLocals` has nothing to say. */
const HELPERS = {
  Instance: '<C> = C extends { readonly prototype: infer I } ? I : never',
  Returned: '<F> = F extends (...args: never) => infer R ? (R extends Promise<infer V> ? V : R) : never',
  Made: '<R, I> = R extends unknown ? ([I] extends [R] ? I : R) : never',
  Input: "<S> = S extends { '~standard': { types?: infer T } } ? (T & { input: unknown })['input'] : unknown",
  Output:
    "<S> = S extends { '~standard': { types?: infer T } } ? (T & { output: unknown })['output'] : unknown",
  Argument: `<F, N extends number> = F extends
  | (abstract new (...args: infer A) => unknown)
  | ((...args: infer A) => unknown)
  ? \`\${N}\` extends keyof A ? A[N] : number extends A['length'] ? A[number] | undefined : undefined
  : unknown`,
  Omissible: '<P> = Record<never, never> extends P ? P | undefined : P',
  Unbound: `<P, K> = P extends object
  ? { [N in keyof P as N extends K ? never : N]: P[N] } & Partial<P>
  : P`,
  Field: '<K extends string, T> = undefined extends T ? { [N in K]?: T } : { [N in K]: T }',
  Listed: '<L extends readonly unknown[], K extends string> = Extract<L[number], Record<K, object>>[K]',
  Member: `<T, K> = K extends keyof T
  ? T[K]
  : K extends \`\${infer N extends number}\` ? (N extends keyof T ? T[N] : Definition) : Definition`,
};

export type Helper = keyof typeof HELPERS;

export class ModuleText {
  /** Each imported module's name here, by its specifier. */
  readonly #modules = new Map<string, string>();
  /** The names of those that are needed at run time. */
  readonly #run = new Set<string>();
  readonly #helpers = new Set<Helper>();
  readonly #library = new Set<string>();
  readonly #imports: string[] = [];

  /**
   * @param file where the text will be saved, which import paths start from
   * @param command the command that writes it
   */
  constructor(
    readonly file: string,
    readonly command: string,
    readonly specifierOf = (origin: Origin): string =>
      origin.isPackage ? origin.specifier : asCompiled(pathBetween(file, origin.file)),
  ) {}

  importFrom(specifier: string, names: readonly string[]): void {
    this.#imports.push(`import { ${names.toSorted().join(', ')} } from ${literal(specifier)};`);
  }

  library(name: 'Container' | 'ContainerOptions' | 'Definition' | 'Selector', ...args: string[]): string {
    this.#library.add(name);
    return args.length ? `${name}<${args.join(', ')}>` : name;
  }

  helper(name: Helper, ...args: string[]): string {
    this.#helpers.add(name);
    if (name === 'Member') this.#library.add('Definition');
    return `${name}<${args.join(', ')}>`;
  }

  typeOf(origin: Origin): string {
    const [alias, name] = [this.#aliasOf(origin), origin.exportName];
    return isIdentifier(name) ? `typeof ${alias}.${name}` : `(typeof ${alias})[${literal(name)}]`;
  }

  valueOf(origin: Origin): string {
    const name = origin.exportName;
    return this.moduleOf(origin) + (isIdentifier(name) ? `.${name}` : `[${literal(name)}]`);
  }

  moduleOf(origin: Origin): string {
    const alias = this.#aliasOf(origin);
    this.#run.add(alias);
    return alias;
  }

  #aliasOf(origin: Origin): string {
    const from = this.specifierOf(origin);
    let alias = this.#modules.get(from);
    if (!alias) {
      const stem = from
        .replace(/\.[cm]?[jt]sx?$/, '')
        .split('/')
        .at(-1)!
        .replace(/\W+/g, '_');
      // The number keeps it apart from other modules, from the helpers and from reserved words.
      this.#modules.set(from, (alias = `${/^\d/.test(stem) ? '_' : ''}${stem}_${this.#modules.size + 1}`));
    }
    return alias;
  }

  /** The whole module, around the declarations that used this object. */
  around(declarations: string): string {
    const imports = [
      ...(this.#library.size
        ? [`import type { ${[...this.#library].sort().join(', ')} } from 'classwright';`]
        : []),
      ...this.#imports,
      ...Array.from(
        this.#modules,
        ([from, alias]) =>
          `import ${this.#run.has(alias) ? '' : 'type '}* as ${alias} from ${literal(from)};`,
      ),
    ];
    const helpers = Array.from(this.#helpers, (name) => `type ${name}${HELPERS[name]};`);
    const heading = headingOf(this.command);
    return `${[[heading, ...imports].join('\n'), declarations, helpers.join('\n')].filter(Boolean).join('\n\n')}\n`;
  }
}

export function headingOf(command: string): string {
  return `// Written by \`classwright ${command}\`. Run that again instead of editing this file.`;
}

/** The path that a module at `from` would import `to` by. */
export function pathBetween(from: string, to: string): string {
  const path = relative(dirname(resolve(from)), to).replaceAll(sep, '/');
  return path.startsWith('../') || isAbsolute(path) ? path : `./${path}`;
}

export function asCompiled(path: string): string {
  return path.replace(/\.([cm]?)tsx?$/, '.$1js');
}

export function literal(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => ({ "'": "\\'", '\\"': '"' })[found] ?? found);
  return `'${printable(escaped)}'`;
}

export function union(types: Iterable<string>): string {
  return [...new Set(types)].join(' | ') || 'never';
}

export type Members = readonly (readonly [name: string, type: string])[];

export function inline(members: Members): string {
  return members.length ? `{ ${members.map(member).join('; ')} }` : 'Record<never, never>';
}

export function block(members: Members): string {
  return `{\n${members.map((pair) => `  ${member(pair).replaceAll('\n', '\n  ')};\n`).join('')}}`;
}

function member([name, type]: Members[number]): string {
  return `${isIdentifier(name) ? name : literal(name)}: ${type}`;
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}
