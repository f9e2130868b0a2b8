/** `strict: false` turns off its cycle and lifetime checks. */
import { Container } from '@inferdi/inferdi';

export function create({ entries }) {
  const container = new Container({ strict: false });
  for (const { key, Class, deps, lifetime, create } of entries) {
    if (create) container.registerFactory(key, create, lifetime);
    else container.registerClass(key, Class, deps, lifetime);
  }
  return container;
}

export const resolve = (container, key) => container.get(key);

export function operations(container, { singletonKeys }) {
  return {
    singleton: (index) => container.get(singletonKeys[index & 7]),
    tree: () => container.get('node1'),
    wide: () => container.get('wide'),
    scope(_index, keep) {
      const scope = container.createScope();
      keep(scope.get('handler'));
      return scope.dispose();
    },
  };
}
