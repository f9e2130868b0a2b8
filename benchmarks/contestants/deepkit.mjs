/** Its keys are classes, and it reads deps from types that its compiler has added. Its scopes dispose nothing. */
import { InjectorContext } from '@deepkit/injector';

const lifetimes = { singleton: {}, scoped: { scope: 'request' }, transient: { transient: true } };

export function create({ entries }) {
  const classes = new Map();
  const providers = entries.map(({ key, Class, lifetime }) => {
    classes.set(key, Class);
    return { provide: Class, ...lifetimes[lifetime] };
  });
  const context = InjectorContext.forProviders(providers);
  return { context, injector: context.getRootInjector(), classes };
}

export const resolve = ({ injector, classes }, key) => injector.get(classes.get(key));

export function operations({ context, injector, classes }, { singletonKeys }) {
  const singletons = singletonKeys.map((key) => classes.get(key));
  const [Node1, Wide, Handler] = ['node1', 'wide', 'handler'].map((key) => classes.get(key));
  return {
    singleton: (index) => injector.get(singletons[index & 7]),
    tree: () => injector.get(Node1),
    wide: () => injector.get(Wide),
    scope(_index, keep) {
      keep(context.createChildScope('request').get(Handler));
    },
  };
}
