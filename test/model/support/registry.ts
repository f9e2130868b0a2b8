// Makes a real container from specs, through the public API.
import type { UnusedEntry } from './arbitraries.js';
import { api, classOf, definitionOf, depOf, lifetimeOf, wrapOf } from './definitions.js';
import type { Spec, Specs } from './specs.js';
import type { World } from './world.js';

export interface Variant {
  compile?: boolean;
  unused?: UnusedEntry;
}

export function containerFor(specs: Specs, world: World, { compile, unused }: Variant) {
  const entries = [...specs.values()].filter(({ kind }) => kind !== 'named' && kind !== 'convert');
  for (const spec of entries) {
    if (!spec.classKey) continue;
    const isOwn = spec.classKey === 'own' && !spec.override;
    world.classKeys.set(
      spec.label,
      isOwn ? classOf(spec, world, specs.get(`${spec.label}.alt`)) : decoyClass(),
    );
  }

  const registry: [string, unknown][] = [];
  const overrides: [string, unknown][] = [];
  const wrap: Record<string, unknown> = {};
  for (const spec of entries) {
    const { label, tags } = spec;
    const named = specs.get(`${label}.alt`);
    const Key = world.classKeys.get(label);
    const identity = spec.classKey === 'as' ? { tags, as: Key } : { tags };
    const Own = spec.classKey === 'own' ? Key : undefined;
    if (spec.override) {
      const keeps = spec.override === 'keepsLifetime';
      registry.push([
        label,
        decoyOf(Own ?? decoyClass(), keeps ? lifetimeOf(spec) : 'transient', identity, named),
      ]);
      overrides.push([label, definitionOf(spec, world, keeps ? { lifetime: undefined } : {}, named)]);
    } else {
      registry.push([label, definitionOf(spec, world, identity, named, Own)]);
    }
    if (spec.wrap) wrap[label] = wrapOf(spec, world);
  }
  if (unused)
    registry.splice(unused.at % (registry.length + 1), 0, ['unused', unusedOf(unused, specs, world)]);

  const plugins = [api.definePlugin({ name: 'wraps', wrap })];
  const container = api.createContainer(Object.fromEntries(registry), { compile, plugins });
  if (!overrides.length) return container;
  const overridden = container.override(Object.fromEntries(overrides));
  // The two are separate, so the end of one is nothing to the other.
  void container.dispose();
  return overridden;
}

/** No rule excuses this error, so a run fails if anything that should be idle is called. */
function forbidden(): never {
  throw new Error('a decoy or an unused entry was used');
}

const decoyClass = () =>
  class Decoy {
    static alt = forbidden;
    constructor() {
      forbidden();
    }
  };

/** What a replacement replaces. It has options that the replacement must not keep. */
function decoyOf(Class: unknown, lifetime: unknown, identity: object, named?: Spec) {
  const constructors = named ? { alt: { lifetime: 'transient' } } : {};
  return api.provide(Class, {
    ...identity,
    lifetime,
    constructors,
    init: forbidden,
    dispose: lifetime === 'transient' ? forbidden : undefined,
  });
}

function unusedOf({ dep, to, life }: UnusedEntry, specs: Specs, world: World) {
  // `start` builds a named constructor once any entry needs it, as documented.
  const keys = [...specs.keys()].filter((key) => !key.endsWith('.alt'));
  const deps = [depOf({ kind: dep, to: keys[to % keys.length]!, eager: 'never' }, world)];
  return api.factory(forbidden, { deps, lifetime: life });
}
