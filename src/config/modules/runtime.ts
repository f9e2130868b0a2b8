// How this process finds and runs modules: its `import`, its `require`, and the flags that steer them.
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';
import { isObject, type Fields } from '../../params/fields.js';

/** The comments tell bundlers to leave the call for run time. */
export function importAtRunTime(specifier: string): Promise<Fields> {
  return import(/* webpackIgnore: true */ /* @vite-ignore */ specifier) as Promise<Fields>;
}

/** The `require` that a module at `file` would have. */
export function requireAt(file: string): NodeJS.Require {
  // webpack takes over each call of `createRequire` that it can see.
  const { createRequire } = { ...Module };
  return createRequire(file);
}

/** @param path a module's absolute path, or `node:name` */
export function urlOf(path: string): string {
  return path.startsWith('node:') ? path : pathToFileURL(path).href;
}

/** What `require` gave, in the shape that `import` would give it. */
export function asNamespace(required: unknown): Fields {
  return isObject(required) && (required as Fields).__esModule ? (required as Fields) : { default: required };
}

/** Jest gives modules a `require` of its own, with no extensions, and an `import` only under a flag. */
export function hasOnlyRequire(): boolean {
  return !('SourceTextModule' in vm) && !('.js' in requireAt(process.execPath).extensions);
}

/** Whether Node strips TypeScript's types by itself, with no loader such as tsx to do more. */
export function onlyStripsTypes(): boolean {
  return Boolean(feature('typescript')) && !('.ts' in requireAt(process.execPath).extensions);
}

/** The conditions by which the app's own `import` chooses among a package's exports. */
export function importConditions(): string[] {
  const words = process.env.NODE_OPTIONS?.match(/(?:"[^"]*"|[^\s"])+/g) ?? [];
  const flags = [...words.map((word) => word.replaceAll('"', '')), ...process.execArgv];
  const given = flags.flatMap((flag, index) =>
    flag === '-C' || flag === '--conditions' ? flags[index + 1] : /^--conditions=(.*)/.exec(flag)?.[1],
  );
  const implied = [
    !flags.includes('--no-addons') && 'node-addons',
    feature('require_module') && 'module-sync',
    ...['bun', 'deno'].filter((runtime) => runtime in process.versions),
  ];
  return ['node', 'import', ...implied, ...given].filter((name) => typeof name === 'string');
}

function feature(name: 'typescript' | 'require_module'): unknown {
  return (process.features as unknown as Fields)[name];
}
