/** `CLASSIC` injection, which its manual gives as the faster mode, with `strict` left off. */
import { asClass, asFunction, createContainer, InjectionMode, Lifetime } from 'awilix';

const lifetimes = { singleton: Lifetime.SINGLETON, scoped: Lifetime.SCOPED, transient: Lifetime.TRANSIENT };

export function create({ entries }) {
  const registrations = {};
  for (const { key, Class, lifetime, disposable, create } of entries) {
    const options = { lifetime: lifetimes[lifetime] };
    if (disposable) options.dispose = (instance) => instance.dispose();
    registrations[key] = create ? asFunction(create, options) : asClass(Class, options);
  }
  return createContainer({ injectionMode: InjectionMode.CLASSIC }).register(registrations);
}

export const resolve = (container, key) => container.resolve(key);

export function operations(container, { singletonKeys }) {
  return {
    singleton: (index) => container.resolve(singletonKeys[index & 7]),
    tree: () => container.resolve('node1'),
    wide: () => container.resolve('wide'),
    scope(_index, keep) {
      const scope = container.createScope();
      keep(scope.resolve('handler'));
      return scope.dispose();
    },
  };
}
