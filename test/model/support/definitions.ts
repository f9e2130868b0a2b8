// Makes one real definition from a spec, through the public API.
import * as classwright from 'classwright';
import { z } from 'zod';
import { TRAITS, type Dep, type Params, type Recipe, type Spec } from './specs.js';
import type { Thing } from './trace.js';
import type { World } from './world.js';

// Registries that are drawn at run time have no static types.
export const api: any = classwright;

const schema = z.object({ n: z.number().min(0).default(0), kids: z.array(z.unknown()).optional() });
const schemas = { sync: schema, async: schema.refine(async () => true) };

/** @param extra options that go over the spec's own */
export function definitionOf(
  spec: Spec,
  world: World,
  extra: object = {},
  named?: Spec,
  Class?: unknown,
): unknown {
  const { params } = spec;
  const { lifetime: _lifetime, ...identity } = extra as Record<string, unknown>;
  switch (spec.kind) {
    case 'value':
      world.trace.values.set(spec, world.given(spec));
      return api.value(world.trace.values.get(spec), identity);
    case 'input':
      return api.input();
    case 'ref': {
      const lifetime = spec.life === 'transient' ? undefined : lifetimeOf(spec);
      return api.ref(keyOf(spec.target!, world), { params, lifetime, ...extra });
    }
    case 'select': {
      const [a, b, fallback] = spec.cases!.map((one) => definitionOf(one, world));
      const read = (given: Params) => {
        world.watch('by', spec, given);
        return given[spec.label];
      };
      const by = spec.byFunction ? read : spec.label;
      return api.select({ by, params, cases: { a, b }, default: 'a', fallback, ...identity });
    }
    case 'pass':
      return api.factory((value: unknown) => world.pass(spec, value), { ...wiringOf(spec, world), ...extra });
  }

  const options = { params, ...wiringOf(spec, world), ...hooksOf(spec, world), ...extra };
  if (spec.kind === 'factory') return api.factory((...args: unknown[]) => build(spec, world, args), options);

  const constructors: Record<string, unknown> = {};
  if (named?.kind === 'named') constructors.alt = wiringOf(named, world);
  if (named?.kind === 'convert') constructors.alt = { schema, convert: ({ n }: any) => ({ n: (n + 1) % 3 }) };
  return api.provide(Class ?? classOf(spec, world, named), {
    ...options,
    constructors,
    via: spec.kind === 'via' ? 'make' : undefined,
    traits: spec.traits ? traitsOf(spec, world) : undefined,
  });
}

export function classOf(spec: Spec, world: World, named?: Spec) {
  return class Service {
    static traits: string[] = [];
    static make(...args: unknown[]) {
      return build(spec, world, args, this);
    }
    static alt(...args: unknown[]) {
      return build(named!, world, args, this);
    }
    constructor(...args: unknown[]) {
      return build(spec, world, args, new.target) as Service;
    }
  };
}

export function wrapOf(spec: Spec, world: World) {
  const wrap = spec.wrap!;
  const around = (...args: unknown[]) => world.build(spec, args, undefined, 'wrapper');
  if (wrap.form === 'function') return around;
  return api.factory(around, { deps: wrap.deps.map((dep) => depOf(dep, world)), ...hooksOf(wrap, world) });
}

function traitsOf(spec: Spec, world: World) {
  return TRAITS.map(({ name, holds }) => ({
    when: (params: Params) => {
      world.watch('trait', spec, params);
      return holds(params.n ?? 0);
    },
    mixin: (Base: ReturnType<typeof classOf>) => {
      world.watch('trait', spec);
      return class extends Base {
        static override traits = [...Base.traits, name];
      };
    },
  }));
}

function hooksOf({ init, dispose }: Recipe, world: World) {
  const disposers = { method: 'close', off: false, function: (thing: Thing) => world.dispose(thing, true) };
  return {
    init: init === 'none' ? undefined : (thing: Thing) => world.init(thing),
    dispose: disposers[dispose as keyof typeof disposers],
  };
}

const isTree = (spec: Spec) => spec.deps.some(({ kind }) => kind === 'nested');

function wiringOf(spec: Spec, world: World) {
  const deps = [...spec.deps.map((dep) => depOf(dep, world)), ...(isTree(spec) ? [api.param('n')] : [])];
  return {
    deps: spec.record ? { ...deps } : deps,
    schema: schemaOf(spec, world),
    lifetime: lifetimeOf(spec),
  };
}

function schemaOf(spec: Spec, world: World) {
  if (!spec.schema || !spec.watched) return spec.schema && schemas[spec.schema];
  const validate = (params?: Params) => {
    world.watch('schema', spec, params);
    const result = schema['~standard'].validate(params ?? {});
    return spec.schema === 'async' ? Promise.resolve(result) : result;
  };
  return { '~standard': { version: 1, vendor: 'model', validate } };
}

/** Undoes the ways in which arguments arrive: as a list or a record, with params whole or by field. */
function build(spec: Spec, world: World, given: any[], Class?: Thing['Class']) {
  const count = spec.deps.length;
  const args = spec.record ? [...Object.values(given[0]), ...given.slice(1)] : given;
  return world.build(
    spec,
    args.slice(0, count),
    isTree(spec) ? { n: args[count] } : args[count],
    'instance',
    Class,
  );
}

export function lifetimeOf({ kind, life, cache }: Spec) {
  if (life !== 'flyweight') return life;
  // A `ref` may lead to an entry with no schema, whose params would be compared as they were given.
  const key = kind === 'ref' ? (params?: Params) => [params?.n ?? 0, params?.kids] : undefined;
  return api.flyweight({ ...cache, key });
}

const keyOf = (key: string, world: World) => world.classKeys.get(key) ?? key;

export function depOf({ kind, to }: Dep, world: World) {
  if (kind === 'scopes') return api.scopes();
  if (kind === 'all') return api.all(to);
  const key = keyOf(to, world);
  if (kind === 'key') return key;
  if (kind === 'nested') return api.nested('kids', key);
  if (kind === 'optional') return api.optional(key);
  return api.lazy(key === to ? key : () => key, { async: kind === 'lazyAsync' });
}
