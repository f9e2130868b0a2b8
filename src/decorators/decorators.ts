// The public decorators. Each only records `Notes`, which `declare.ts` reads when a container is created.
import { DECLARE, form, kindOf, type Options } from '../definitions/model.js';
import type { Schema } from '../definitions/types/basics.js';
import type { Dep } from '../definitions/types/options.js';
import { ContainerError } from '../errors/container-error.js';
import { quote } from '../errors/wording.js';
import { isPlain } from '../params/fields.js';
import { declare } from './declare.js';
import { notesFor, type Notes } from './notes.js';
import { showDecorated, decoratedOf, type Decorated } from './decorated.js';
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
export function injectable(...args: unknown[]): unknown {
  const options = optionsOf('injectable', args);
  return decorator('injectable', (target, notes, refuse) => {
    if (target.kind !== 'class') refuse('It goes on a class.');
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
export function inject(...args: unknown[]): unknown {
  if (args.length > 1) throw invalid('@inject takes one dep, as in @inject("logger").');
  const dep = args.length ? args[0] : form('unknown', '@inject() needs a key, a class or a marker.');
  return decorator('inject', (target, { fields, parameters }, refuse) => {
    const { kind, name } = target;
    if (kind === 'parameter' && target.static) {
      const deps = parameters.get(name) ?? new Map<number, unknown>();
      if (deps.has(target.index!)) refuse(TWICE);
      parameters.set(name, deps.set(target.index!, dep));
    } else if (kind === 'field' && !target.static) {
      for (const field of fields.values()) if (field.name === name) refuse(TWICE);
      fields.set(target.private ? Symbol() : name!, { name: name!, dep, set: target.set! });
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
export function namedConstructor(...args: unknown[]): unknown {
  const options = optionsOf('namedConstructor', args);
  return decorator('namedConstructor', (target, { constructors }, refuse) => {
    const { name } = target;
    if (target.kind !== 'method' || !target.static || target.private || typeof name !== 'string') {
      return refuse('It goes on a public static method whose name is a string.');
    }
    if (constructors.has(name)) refuse(TWICE);
    constructors.set(name, options);
  });
}

const TWICE = 'It is there already.';

/** A misplaced decorator throws at once, since its class might never be registered and checked. */
function decorator(
  name: string,
  note: (target: Decorated, notes: Notes, refuse: (why: string) => never) => void,
): unknown {
  return (...args: unknown[]): void => {
    const target = decoratedOf(args);
    note(target, notesFor(target.owner), (why) => {
      throw invalid(`@${name} can't go on ${showDecorated(target)}. ${why}`);
    });
    Object.defineProperty(target.owner, DECLARE, { value: declare, configurable: true });
    markPrototype(target.owner, declare);
  };
}

function optionsOf(name: string, args: readonly unknown[]): Options {
  const [options = {}] = args;
  // Without parentheses, the decorator that is returned would replace the class or the method.
  if (args.length > 1 || typeof options === 'function')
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
