// Makes a real container from specs, through the public API.
import * as classwright from 'classwright';
import { z } from 'zod';
import type { Dep, Params, Spec, Specs } from './specs.js';
import type { Thing } from './trace.js';
import type { World } from './world.js';

// Registries that are drawn at run time have no static types.
const api: any = classwright;

const schema = z.object({ n: z.number().min(0).default(0), kids: z.array(z.unknown()).optional() });
const schemas = { sync: schema, async: schema.refine(async () => true) };

export function containerFor(specs: Specs, world: World, compile: boolean) {
  const registry: Record<string, unknown> = {};
  const wrap: Record<string, unknown> = {};
  for (const [key, spec] of specs) {
    if (spec.kind === 'named' || spec.kind === 'convert') continue;
    registry[key] = definitionOf(spec, world, specs.get(`${key}.alt`));
    if (spec.wrapped) wrap[key] = (inner: unknown) => world.build(spec, [inner], undefined, 'wrapper');
  }
  return api.createContainer(registry, { compile, plugins: [api.definePlugin({ name: 'wraps', wrap })] });
}

function definitionOf(spec: Spec, world: World, named?: Spec): unknown {
  const { tags } = spec;
  switch (spec.kind) {
    case 'value':
      world.trace.values.set(spec, world.given(spec));
      return api.value(world.trace.values.get(spec), { tags });
    case 'input':
      return api.input();
    case 'ref': {
      const lifetime = spec.life === 'transient' ? undefined : lifetimeOf(spec);
      return api.ref(spec.target, { tags, params: spec.params, lifetime });
    }
    case 'select': {
      const [a, b, fallback] = spec.cases!.map((one) => definitionOf(one, world));
      return api.select({ tags, by: spec.label, cases: { a, b }, default: 'a', fallback });
    }
    case 'pass':
      return api.factory((value: unknown) => world.pass(spec, value), { tags, ...recipeOf(spec) });
  }

  const options = {
    tags,
    ...recipeOf(spec),
    init: spec.init === 'none' ? undefined : (thing: Thing) => world.init(thing),
    dispose: { method: 'close', off: false, function: (thing: Thing) => world.dispose(thing, true) }[
      spec.dispose as string
    ],
  };
  const build = builderOf(spec, world);
  if (spec.kind === 'factory') return api.factory(build, options);

  class Service {
    static make = build;
    static alt = named?.kind === 'named' ? builderOf(named, world) : undefined;
    constructor(...args: unknown[]) {
      return build(...args) as Service;
    }
  }
  const constructors: Record<string, unknown> = {};
  if (named?.kind === 'named') constructors.alt = recipeOf(named);
  if (named?.kind === 'convert') constructors.alt = { schema, convert: ({ n }: any) => ({ n: (n + 1) % 3 }) };
  return api.provide(Service, { ...options, constructors, via: spec.kind === 'via' ? 'make' : undefined });
}

const isTree = (spec: Spec) => spec.deps.some(({ kind }) => kind === 'nested');

function recipeOf(spec: Spec) {
  const deps = [...spec.deps.map(depOf), ...(isTree(spec) ? [api.param('n')] : [])];
  return {
    deps: spec.record ? { ...deps } : deps,
    schema: spec.schema && schemas[spec.schema],
    lifetime: lifetimeOf(spec),
  };
}

/** Undoes the ways in which arguments arrive: as a list or a record, with params whole or by field. */
function builderOf(spec: Spec, world: World) {
  const count = spec.deps.length;
  return (...given: any[]) => {
    const args = spec.record ? [...Object.values(given[0]), ...given.slice(1)] : given;
    return world.build(spec, args.slice(0, count), isTree(spec) ? { n: args[count] } : args[count]);
  };
}

function lifetimeOf({ kind, life, cache }: Spec) {
  if (life !== 'flyweight') return life;
  // A `ref` may lead to an entry with no schema, whose params would be compared as they were given.
  const key = kind === 'ref' ? (params?: Params) => [params?.n ?? 0, params?.kids] : undefined;
  return api.flyweight({ ...cache, key });
}

function depOf({ kind, to }: Dep) {
  if (kind === 'key') return to;
  if (kind === 'lazyAsync') return api.lazy(to, { async: true });
  if (kind === 'nested') return api.nested('kids', to);
  return kind === 'scopes' ? api.scopes() : api[kind](to);
}
