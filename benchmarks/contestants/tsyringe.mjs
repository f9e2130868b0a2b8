/**
 * `createChildContainer` scans its parent's own registrations, so the scoped entries sit in a small
 * container of their own, between the root and the scopes.
 */
import 'reflect-metadata';
import { container as root, inject, injectable, Lifecycle } from 'tsyringe';

const lifecycles = {
  singleton: Lifecycle.Singleton,
  scoped: Lifecycle.ContainerScoped,
  transient: Lifecycle.Transient,
};

export function create({ entries }) {
  const requests = root.createChildContainer();
  for (const { key, Class, deps, lifetime, create } of entries) {
    const container = lifetime === 'scoped' ? requests : root;
    // Its factories take no lifecycle, and what they return is never disposed.
    if (create && lifetime === 'transient') {
      container.register(key, { useFactory: create });
    } else {
      deps.forEach((dep, position) => inject(dep)(Class, undefined, position));
      injectable()(Class);
      container.register(key, { useClass: Class }, { lifecycle: lifecycles[lifetime] });
    }
  }
  return requests;
}

export const resolve = (_requests, key) => root.resolve(key);

export function operations(requests, { singletonKeys }) {
  return {
    singleton: (index) => root.resolve(singletonKeys[index & 7]),
    tree: () => root.resolve('node1'),
    wide: () => root.resolve('wide'),
    scope(_index, keep) {
      const scope = requests.createChildContainer();
      keep(scope.resolve('handler'));
      return scope.dispose();
    },
  };
}
