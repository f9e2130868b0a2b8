// The public builders, such as `provide` and `select`. They only record their arguments, which creation checks.
import { form, type Kind } from './model.js';
import type {
  AnyClass,
  AnyFunction,
  Empty,
  Key,
  Or,
  Primitive,
  ResultOf,
  Schema,
  SchemaInput,
  SchemaOutput,
  Untyped,
} from './types/basics.js';
import type { Definition, Flyweight, Selector } from './types/forms.js';
import type {
  CaseFields,
  Deps,
  Entries,
  FactoryHint,
  FactoryOptions,
  FlyweightOptions,
  LifetimeName,
  ParamsFrom,
  ProvideOptions,
  RefOptions,
  SelectOptions,
  ValueOptions,
} from './types/options.js';
import type { Built, Cached, Provided, Sourced, SourceDetails } from './types/provided.js';

/** `form`, cast to any public type. Those types' members don't exist at run time. */
export const typedForm = form as (kind: Kind, target?: unknown, options?: unknown) => never;

/**
 * Builds a class, as `new Class(...deps, params)`.
 *
 * @example
 * provide(Triangle, { deps: ['logger'], schema: z.object({ base: z.number(), height: z.number() }) });
 */
export function provide<
  Class extends AnyClass,
  const D extends Deps | undefined = undefined,
  S extends Schema | undefined = undefined,
  BoundParams = undefined,
  Life extends LifetimeName | undefined = undefined,
  const Named = unknown,
  Schemas = unknown,
  Via extends (keyof Class & string) | undefined = undefined,
  Tag extends string | symbol = never,
  const From extends ParamsFrom | undefined = undefined,
>(
  target: Class,
  options?: ProvideOptions<Class, D, S, BoundParams, Life, Named, Schemas, Via, Tag, From>,
): [From] extends [undefined]
  ? Provided<Class, D, S, BoundParams, Life, Named, Via, Tag>
  : Sourced<
      Provided<Class, D, S, Or<BoundParams, Empty>, Life, Named, Via, Tag>,
      Provided<Class, D, S, BoundParams, undefined, Named, Via>,
      Life,
      From
    > {
  return typedForm('class', target, options);
}

/**
 * Calls a function, as `fn(...deps, params)`. It may be async.
 *
 * @example
 * factory((config: Config) => connect(config.url), { deps: ['config'], lifetime: 'singleton' });
 */
export function factory<
  const D extends Deps | undefined = undefined,
  S extends Schema | undefined = undefined,
  Fn extends AnyFunction = FactoryHint<D, S>,
  BoundParams = undefined,
  Life extends LifetimeName | undefined = undefined,
  Tag extends string | symbol = never,
  const From extends ParamsFrom | undefined = undefined,
>(
  fn: Fn,
  options?: FactoryOptions<ResultOf<Fn>, Fn, D, S, BoundParams, Life, Tag, From>,
): [From] extends [undefined]
  ? Built<ResultOf<Fn>, Fn, Or<D, []>, S, BoundParams, Life, Tag>
  : Sourced<
      Built<ResultOf<Fn>, Fn, Or<D, []>, S, Or<BoundParams, Empty>, Life, Tag>,
      Built<unknown, Fn, Or<D, []>, S, BoundParams, undefined>,
      Life,
      From
    > {
  return typedForm('factory', fn, options);
}

/**
 * Gives a value untouched: it is never awaited or disposed.
 *
 * @example
 * createContainer({ port: value(8080) });
 */
export function value<T, Tag extends string | symbol = never>(
  given: T,
  options?: ValueOptions<Tag>,
): Definition<T, undefined, { value: true; tags: Tag }> {
  return typedForm('value', given, options);
}

/**
 * Gives another entry under a new name, with params bound.
 *
 * @example
 * ref('shape', { params: { sides: 3, base: 2, height: 12 }, lifetime: 'singleton' });
 */
export function ref<
  Target extends Key,
  const BoundParams = undefined,
  Tag extends string | symbol = never,
  Life extends LifetimeName | undefined = undefined,
  const From extends ParamsFrom | undefined = undefined,
>(
  key: Target,
  options?: RefOptions<BoundParams, Tag, Life, From>,
): Definition<
  unknown,
  [Life] extends [Cached] ? undefined : unknown,
  { ref: Target; bound: BoundParams; tags: Tag } & SourceDetails<From>
> {
  return typedForm('ref', key, options);
}

/**
 * Gives the case that the params choose.
 *
 * @example
 * select({ by: 'sides', cases: { 3: Triangle, 4: Square } });
 */
export function select<
  Cases extends Entries,
  const By = unknown,
  Seen = CaseFields<Cases>,
  Default extends Primitive | undefined = undefined,
  Fallback extends AnyClass | Definition | undefined = undefined,
  const BoundParams = undefined,
  Tag extends string | symbol = never,
  const From extends ParamsFrom | undefined = undefined,
>(
  options: SelectOptions<Cases, By, Seen, Default, Fallback, BoundParams, Tag, From>,
): Selector<
  Cases,
  unknown extends By ? 'type' : [By] extends [string] ? By : unknown,
  { default: Default; fallback: Fallback; bound: BoundParams; tags: Tag } & SourceDetails<From>
> {
  return typedForm('select', undefined, options);
}

/**
 * Stands for a value that is given to `createScope`, and validated there if it has a schema.
 *
 * @example
 * const container = createContainer({ user: input<User>(), tenant: input(z.string()) });
 * container.createScope({ user, tenant: 'acme' });
 */
export function input<T = unknown>(): Definition<T, undefined, { input: T; checked: false }>;
export function input<S extends Schema>(
  schema: S,
): Definition<SchemaOutput<S>, undefined, { input: SchemaInput<S> }>;
export function input(schema?: Schema): Definition {
  return typedForm('input', undefined, schema === undefined ? undefined : { schema });
}

/**
 * The lifetime under which equal params give the identical instance.
 *
 * @example
 * provide(Color, { schema: Rgb, lifetime: flyweight({ max: 1000 }) });
 */
export function flyweight<Params = Untyped>(options?: FlyweightOptions<Params>): Flyweight<Params> {
  return typedForm('flyweight', undefined, options);
}
