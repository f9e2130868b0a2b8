// Makes the real registry of one container of a family, through the public API.
import { current } from 'classwright/ambient';
import { api, depOf } from '../definitions.js';
import type { Dep } from '../specs.js';
import type { Thing } from '../trace.js';
import type { World } from '../world.js';
import { KEYS, type Home, type Member } from './homes.js';
import { dataOf } from './marks.js';

/** Not plain data, but no request's either, so a shared flyweight may take it. */
const client = new (class Client {})();

/** The arguments of `createContainer` or `extend`. */
export function argumentsFor({ name, members }: Home, world: World) {
  const registry: Record<string, unknown> = {};
  const wrap: Record<string, unknown> = {};
  for (const member of members) {
    const { key, wrapper } = member;
    const tags = KEYS.filter((later) => KEYS.includes(key) && later > key).map((later) => `before ${later}`);
    registry[key] = definitionOf(member, world, { tags, paramsFrom: paramsFromOf(member, world, registry) });
    if (!wrapper) continue;
    const deps = depsOf(wrapper.deps.slice(1), world);
    wrap[key] = api.factory((...args: unknown[]) => world.build(wrapper, args), { deps });
  }
  return [registry, Object.keys(wrap).length ? { plugins: [api.definePlugin({ name, wrap })] } : {}] as const;
}

function definitionOf(member: Member, world: World, options: object = {}): unknown {
  const { kind, home, deps, routes, start, stop, eager } = member;
  if (kind === 'input') return api.input();
  if (kind === 'ref') {
    const lifetime = member.life === 'transient' ? undefined : lifetimeOf(member);
    return api.ref(routes[0]!.key, { ...options, lifetime });
  }
  if (member.byChild) {
    // Not the default case, whose params are settled at creation.
    const cases = { [dataOf(home)]: definitionOf(routes[0]!, world, { params: 'b' }) };
    return api.select({ ...options, by: 'child', cases, default: dataOf(home) });
  }
  if (kind === 'select') {
    const [a, b] = routes.map((one) => definitionOf(one, world));
    return api.select({ ...options, cases: { a, b }, default: 'a' });
  }
  const make = (...args: any[]) =>
    kind === 'pass'
      ? world.pass(member, args[0])
      : world.build(member, args.slice(0, deps.length), args[deps.length]);
  return api.factory(make, {
    ...options,
    deps: depsOf(deps, world),
    lifetime: lifetimeOf(member),
    start: start && ((thing: Thing) => world.hook('start', thing, start === 'async')),
    stop: stop && ((thing: Thing) => world.hook('stop', thing, stop === 'async')),
    eager,
  });
}

const depsOf = (deps: Dep[], world: World) =>
  deps.map((dep) => (dep.kind === 'current' ? current(dep.to) : depOf(dep, world)));

function lifetimeOf({ life, cache, keyed }: Member) {
  const key = (params: any) => [params?.tenant, params?.child, params?.n];
  return cache ? api.flyweight({ ...cache, key: keyed ? key : undefined }) : life;
}

/** @param registry gets the source, if that is an entry of its own */
function paramsFromOf(member: Member, world: World, registry: Record<string, unknown>) {
  if (!member.source) return undefined;
  const { entry, gives, form, logs } = member.source;
  const field = (...path: string[]) => api.field(entry.key, ...path);
  if (gives === 'name') return { source: field('name') };
  if (gives !== 'config' && form === 'field') return field('user', gives);
  if (gives !== 'config' && form === 'record') {
    const names = { user: ['type', 'tenant', 'user'], mail: ['type', 'tenant', 'secret'], choice: ['type'] };
    return Object.fromEntries(names[gives].map((name) => [name, field('user', name)]));
  }
  if (gives === 'user' && form === 'key' && entry.kind === 'input') return entry.key;

  const read = (instance: any) => {
    if (gives !== 'config') return instance.user[gives];
    try {
      if (logs) void instance.user;
    } catch {
      // A logger does without the user.
    }
    return { type: 'a', child: dataOf(member.home), client };
  };
  const waiting = { ...member, label: `the source of ${member.label}`, async: true };
  const readSlowly = async (instance: unknown) => read(await world.pass(waiting, instance));
  const source = api.factory(form === 'slowFactory' ? readSlowly : read, { deps: [entry.key] });
  if (form !== 'key') return source;
  registry[waiting.label.replace('.', ' ')] = source;
  return waiting.label.replace('.', ' ');
}
