// Small utility types for classes, functions, objects and schemas.

/** Used where the compiler can't know a type and `unknown` would make correct code an error. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;

export type IsUntyped<T> = 0 extends 1 & T ? true : false;

/** Has no call signature, so that abstract classes and private constructors match. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type AnyClass = Function;
export type AnyFunction = (...args: Untyped[]) => unknown;
export type Key = string | symbol | AnyClass;

/** A function's type has `prototype` only through `Function`, which `keyof` leaves out. */
export type IsClass<T> = T extends abstract new (...args: never) => unknown
  ? true
  : T extends AnyClass
    ? 'prototype' extends keyof T
      ? true
      : false
    : false;

export type InstanceOf<Class> = Class extends abstract new (...args: never) => infer Instance
  ? Instance
  : Class extends { readonly prototype: infer Instance }
    ? Instance
    : never;

/** The parameters of the last overload. A private constructor hides them. */
export type ArgumentsOf<Target> = Target extends abstract new (...args: infer Args) => unknown
  ? Args
  : Target extends (...args: infer Args) => unknown
    ? Args
    : Untyped[];

/** The parameters of each of the last four overloads, as a union. */
export type OverloadsOf<Target> = Target extends {
  new (...args: infer A): unknown;
  new (...args: infer B): unknown;
  new (...args: infer C): unknown;
  new (...args: infer D): unknown;
}
  ? A | B | C | D
  : Target extends {
        (...args: infer A): unknown;
        (...args: infer B): unknown;
        (...args: infer C): unknown;
        (...args: infer D): unknown;
      }
    ? A | B | C | D
    : never;

/** An index past every named parameter gives the rest parameter's items, with none of the others mixed in. */
type RestItem<Args extends readonly unknown[]> = Args[999];

/** The parameter at an index such as `'0'`, or `Missing` where the list has ended. */
export type ArgumentAt<Args extends readonly unknown[], Index, Missing> = Index extends keyof Args
  ? Args[Index]
  : number extends Args['length']
    ? RestItem<Args>
    : Missing;

/** Unlike `Awaited`, this leaves alone an object that merely has `then`, as the container does. */
export type Settled<T> = T extends Promise<infer Value> ? Value : T;

export type ResultOf<Fn> = Fn extends (...args: never) => infer Result ? Settled<Result> : never;

export type MethodName<T> = { [Name in keyof T]-?: T[Name] extends AnyFunction ? Name : never }[keyof T];

export type Get<T, Name, Missing = undefined> = Name extends keyof T ? T[Name] : Missing;

export type Or<T, Otherwise> = [T] extends [undefined] ? Otherwise : T;

/** The keys of any member of a union. As a conditional type it is also cached, which `keyof` is not. */
export type KeysOf<T> = T extends unknown ? keyof T : never;

/** The same type, which editors and errors then show by its members. */
export type Flatten<T> = T extends unknown ? { [Name in keyof T]: T[Name] } : never;

export type Without<T, Names> = { [Name in keyof T as Name extends Names ? never : Name]: T[Name] };

/** A member's type, less the `undefined` that an optional one has, as after `...(flag && { key })`. */
export type Present<T, Name extends keyof T> = undefined extends T[Name] ? Required<T>[Name] : T[Name];

export type RequiredKeys<T> = keyof {
  [Name in keyof T as Empty extends Pick<T, Name> ? never : Name]: unknown;
};

export type Intersect<Union> = (Union extends unknown ? (member: Union) => void : never) extends (
  member: infer All,
) => void
  ? All
  : never;

/**
 * `T`, but opaque while it still has type parameters. Otherwise the compiler searches every branch of `T`
 * for a constraint, which for a recursive type never ends.
 */
export type Sealed<T> = [T] extends [infer Known] ? Known : never;

export type Empty = Record<never, never>;

/** Whether a name has a wide type such as `string`, and not a literal one. */
export type IsOpen<Name> = Empty extends Record<Name & PropertyKey, unknown> ? true : false;

export type Primitive = string | number | bigint | boolean;

/** The part of https://standardschema.dev that the types read. */
export interface Schema {
  readonly '~standard': { readonly validate: (value: unknown) => unknown };
}

type Side<S, Name, Undeclared> = S extends { readonly '~standard': infer Standard }
  ? Get<NonNullable<Get<Standard, 'types', Empty>>, Name, Undeclared>
  : never;

export type SchemaInput<S> = Side<S, 'input', unknown>;
export type SchemaOutput<S> = Side<S, 'output', Untyped>;
