/**
 * Its request scope lasts for one `get` and disposes nothing. That is far quicker than a child
 * container for each request, which would plan the graph again every time.
 */
import { Container, decorate, inject, injectable } from 'inversify';

const scopes = { singleton: 'inSingletonScope', scoped: 'inRequestScope', transient: 'inTransientScope' };

function decorated(Class, deps) {
  deps.forEach((dep, position) => decorate(inject(dep), Class, position));
  decorate(injectable(), Class);
  return Class;
}

export function create({ entries, asyncEntries }, options) {
  const container = new Container(options);
  for (const { key, Class, deps, lifetime, create } of entries.concat(asyncEntries)) {
    const binding = container.bind(key);
    (create ? binding.toResolvedValue(create, deps) : binding.to(decorated(Class, deps)))[scopes[lifetime]]();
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
      keep(container.get('handler'));
    },
    async: () => container.getAsync('endpoint'),
  };
}
