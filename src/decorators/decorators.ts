// The public decorators. Each only takes notes, which `declare.ts` reads when a container is created.
import { DECLARE, form, kindOf, type Options } from '../definitions/model.js';
import type { Schema } from '../definitions/types/basics.js';
import type { Dep } from '../definitions/types/options.js';
import { ContainerError } from '../errors/container-error.js';
import { quote } from '../errors/wording.js';
import { isPlain } from '../params/fields.js';
import { declare } from './declare.js';
import { notesFor, type Notes } from './notes.js';
import { showSite, siteOf, type Decorated } from './site.js';
import type {
  InjectableOptions,
  NamedConstructorOptions,
  OnClass,
  OnParameterOrField,
  OnStaticMethod,
} from './types.js';
import { markPrototype } from './wrappers.js';

/**
 * Lets a class declare what `provide` would, and stand as a dep without being registered. With
 * `emitDecoratorMetadata`, its parameters that are typed as classes need no `deps`.
 *
 * @example
 * ```ts
 * @injectable({ deps: [Logger], lifetime: 'singleton' })
 * class Orders {
 *   constructor(readonly logger: Logger) {}
 * }
 * ```
 */
export function injectable<S extends Schema | undefined = undefined>(options?: InjectableOptions<S>): OnClass;
export function injectable(...given: unknown[]): unknown {
  const options = optionsOf('injectable', given);
  return decorator('injectable', (site, notes, refuse) => {
    if (site.kind !== 'class') refuse('It goes on a class.');
    if (notes.options) refuse(TWICE);
    notes.options = options;
  });
}

/**
 * Injects a key, a class or a marker into a field, after the constructor and before `init`. With
 * `experimentalDecorators` it goes on a parameter too.
 *
 * @example
 * ```ts
 * class Orders {
 *   @inject('logger') logger!: Logger;
 * }
 * ```
 */
export function inject(dep: Dep): OnParameterOrField;
export function inject(...given: unknown[]): unknown {
  if (given.length > 1) throw invalid('@inject takes one dep, as in @inject("logger").');
  const dep = given.length ? given[0] : form('unknown', '@inject() needs a key, a class or a marker.');
  return decorator('inject', (site, { fields, parameters }, refuse) => {
    const { kind, name } = site;
    if (kind === 'parameter' && site.static) {
      const deps = parameters.get(name) ?? new Map<number, unknown>();
      if (deps.has(site.position!)) refuse(TWICE);
      parameters.set(name, deps.set(site.position!, dep));
    } else if (kind === 'field' && !site.static) {
      for (const field of fields.values()) if (field.name === name) refuse(TWICE);
      fields.set(site.private ? Symbol() : name!, { name: name!, dep, set: site.set! });
    } else {
      refuse('It goes on an instance field, or on a parameter of a constructor or a named constructor.');
    }
  });
}

/**
 * Gives a static method a key of its own, such as `'color.fromHex'`.
 *
 * @example
 * ```ts
 * class Color {
 *   @namedConstructor({ schema: z.string() })
 *   static fromHex(hex: string) {
 *     return new this(parseInt(hex.slice(1), 16));
 *   }
 *   constructor(readonly rgb: number) {}
 * }
 * ```
 */
export function namedConstructor<S extends Schema | undefined = undefined>(
  options?: NamedConstructorOptions<S>,
): OnStaticMethod;
export function namedConstructor(...given: unknown[]): unknown {
  const options = optionsOf('namedConstructor', given);
  return decorator('namedConstructor', (site, { constructors }, refuse) => {
    const { name } = site;
    if (site.kind !== 'method' || !site.static || site.private || typeof name !== 'string') {
      return refuse('It goes on a public static method whose name is a string.');
    }
    if (constructors.has(name)) refuse(TWICE);
    constructors.set(name, options);
  });
}

const TWICE = 'It is there already.';

/** A decorator in the wrong place throws at once: no container may ever see that class. */
function decorator(
  name: string,
  note: (site: Decorated, notes: Notes, refuse: (why: string) => never) => void,
): unknown {
  return (...args: unknown[]): void => {
    const site = siteOf(args);
    note(site, notesFor(site.owner), (why) => {
      throw invalid(`@${name} can't go on ${showSite(site)}. ${why}`);
    });
    Object.defineProperty(site.owner, DECLARE, { value: declare, configurable: true });
    markPrototype(site.owner, declare);
  };
}

function optionsOf(name: string, given: readonly unknown[]): Options {
  const [options = {}] = given;
  // Left without them, the function returned here would take the place of the class or the method.
  if (given.length > 1 || typeof options === 'function')
    throw invalid(`@${name} needs its parentheses: @${name}().`);
  if (!isPlain(options) || kindOf(options)) {
    throw invalid(
      `@${name}() takes an object of options, not ${kindOf(options) ? 'a definition' : quote(options)}.`,
    );
  }
  return options;
}

function invalid(text: string): ContainerError {
  return new ContainerError('INVALID_DEFINITION', text);
}
