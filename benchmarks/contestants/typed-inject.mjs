/** It has no scoped lifetime: a scope is a child injector that provides those entries as singletons. */
import { createInjector, Scope } from 'typed-inject';

function provide(injector, { key, Class, lifetime, create }) {
  const scope = lifetime === 'transient' ? Scope.Transient : Scope.Singleton;
  return create ? injector.provideFactory(key, create, scope) : injector.provideClass(key, Class, scope);
}

export function create({ entries }) {
  let injector = createInjector();
  for (const entry of entries) {
    (entry.create ?? entry.Class).inject = entry.deps;
    if (entry.lifetime !== 'scoped') injector = provide(injector, entry);
  }
  return injector;
}

export const resolve = (injector, key) => injector.resolve(key);

export function operations(injector, { fixture, singletonKeys }) {
  const scoped = fixture.entries.filter(({ lifetime }) => lifetime === 'scoped');
  return {
    singleton: (index) => injector.resolve(singletonKeys[index & 7]),
    tree: () => injector.resolve('node1'),
    wide: () => injector.resolve('wide'),
    scope(_index, keep) {
      const scope = provide(injector, scoped[0]);
      let last = scope;
      for (let index = 1; index < scoped.length; index++) last = provide(last, scoped[index]);
      keep(last.resolve('handler'));
      return scope.dispose();
    },
  };
}
