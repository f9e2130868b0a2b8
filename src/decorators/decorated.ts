// Reads a decorator's arguments, standard or legacy, as one description of what it decorates.
import { originalOf } from '../definitions/factory-only.js';
import type { Field, Name } from '../definitions/model.js';
import { ContainerError } from '../errors/container-error.js';
import { nameOf, quote } from '../errors/wording.js';

export interface Decorated {
  readonly kind: 'class' | 'parameter' | 'field' | 'method' | 'getter';
  /** Where the notes go: the class, or its metadata, which is all that a standard member decorator sees. */
  readonly owner: object;
  readonly className?: string;
  /** The member's name, or that of the parameter's method. */
  readonly name?: Name | undefined;
  readonly index?: number;
  readonly static?: boolean;
  readonly private?: boolean;
  readonly set?: Field['set'];
}

function isContext(value: unknown): value is DecoratorContext {
  return typeof (value as Partial<DecoratorContext> | undefined)?.addInitializer === 'function';
}

export function decoratedOf([target, second, third]: readonly unknown[]): Decorated {
  return isContext(second)
    ? fromStandard(second)
    : fromLegacy(target as object, second as Name | undefined, third as number | PropertyDescriptor);
}

function fromStandard(context: DecoratorContext): Decorated {
  const owner = context.metadata;
  if (!owner) {
    const text = 'This compiler gives decorators no metadata. Use TypeScript 5.2 or later.';
    throw new ContainerError('INVALID_DEFINITION', text);
  }
  if (context.kind === 'class') return { kind: 'class', owner, className: nameOf(context.name) };
  const member = { owner, name: context.name, static: context.static, private: context.private };
  return context.kind === 'method' || context.kind === 'getter'
    ? { ...member, kind: context.kind }
    : { ...member, kind: 'field', set: context.access.set };
}

function fromLegacy(target: object, name: Name | undefined, at?: number | PropertyDescriptor): Decorated {
  const isStatic = typeof target === 'function';
  const owner = originalOf(isStatic ? target : target.constructor);
  const member = { owner, className: nameOf(owner), name, static: isStatic };
  if (typeof at === 'number') return { ...member, kind: 'parameter', index: at };
  if (name === undefined) return { ...member, kind: 'class' };
  if (typeof at?.value === 'function') return { ...member, kind: 'method' };
  if (at?.get && !at.set) return { ...member, kind: 'getter' };
  const set: Field['set'] = (instance, value) => {
    (instance as Record<Name, unknown>)[name] = value;
  };
  return { ...member, kind: 'field', set };
}

/** `the static method "open" of Pool` */
export function showDecorated({ kind, className, name, index, ...rest }: Decorated): string {
  if (kind === 'class') return `the class ${className}`;
  const what = `${rest.static ? 'static ' : ''}${kind === 'parameter' ? 'method' : kind}`;
  const member = name === undefined ? 'the constructor' : `the ${what} ${quote(name)}`;
  return `${index === undefined ? '' : `argument ${index + 1} of `}${member}${className ? ` of ${className}` : ''}`;
}
