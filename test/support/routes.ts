// A fault that is cured on one way to an instance tends to survive on another, so tests try them all.
import { all, factory, flyweight, nested, optional, provide, ref, select } from 'classwright';

const passOn = (dep, pick = (instance) => instance, options?) => factory(pick, { deps: [dep], ...options });

/** Each gives a registry whose key `it` leads to what `make` returns, built with those options. */
const registries = {
  'its own key': (make, options) => ({ it: factory(make, options) }),
  'an alias': (make, options) => ({ target: factory(make, options), it: ref('target') }),
  'a tag': (make, options) => ({
    target: factory(make, { ...options, tags: ['tag'] }),
    it: passOn(all('tag'), ([only]) => only),
  }),
  'a case': (make, options) => ({ it: select({ default: 'only', cases: { only: factory(make, options) } }) }),
  'a named constructor': (make, { deps, ...options }) => ({
    target: provide(
      class {
        static make = make;
      },
      { ...options, constructors: { make: { deps } } },
    ),
    it: ref('target.make'),
  }),
  'a via constructor': (make, options) => ({
    it: provide(
      class {
        static make = make;
      },
      { ...options, via: 'make' },
    ),
  }),
  'a record of deps': (make, options) => ({
    target: factory(make, options),
    it: factory(({ target }) => target, { deps: { target: 'target' } }),
  }),
  'an optional dep': (make, options) => ({ target: factory(make, options), it: passOn(optional('target')) }),
  'an inline dep': (make, options) => ({ it: passOn(factory(make, options)) }),
  'a nested field': (make, options) => ({
    target: factory(make, options),
    it: passOn(nested('part', 'target'), undefined, { params: { part: {} } }),
  }),
};

export const routes = Object.entries(registries);

/** The lifetimes that cache. */
export const cachingLifetimes = Object.entries({
  singleton: 'singleton',
  scoped: 'scoped',
  flyweight: flyweight(),
  'scoped flyweight': flyweight({ scoped: true }),
});
