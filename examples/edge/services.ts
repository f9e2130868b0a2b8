// Written by `classwright emit`. Run that again instead of editing this file.
import type { Container, ContainerOptions, Definition, Selector } from 'classwright';
import { containerFrom, imported } from 'classwright/emitted';
import * as tariffs_1 from './tariffs.js';
import * as shipping_2 from './shipping.js';

const file = {
  strict: true,
  services: {
    tariff: {
      select: {
        cases: {
          flat: {
            class: tariffs_1.FlatTariff,
            params: { cents: '${FLAT_CENTS:-490}' },
            lifetime: 'singleton',
          },
          weight: {
            class: tariffs_1.WeightTariff,
            params: { centsPerKg: '${CENTS_PER_KG:-150}' },
            lifetime: 'singleton',
          },
        },
      },
      params: { type: '${TARIFF:-flat}' },
    },
    destination: { input: true, schema: imported(shipping_2.Country) },
    shipping: {
      class: shipping_2.Shipping,
      deps: ['tariff', 'destination'],
      params: { home: '${HOME_COUNTRY}' },
      lifetime: 'scoped',
    },
  },

  // Where each value above stands in the files, for messages.
  files: ['services.yaml'],
  places: `
    2:9 6:3 7:5 9:7 10:9 11:18 12:11 12:28 13:21 14:9 15:18 16:11 16:33 17:21 8:7 8:23 20:3 20:25
    20:25 22:3 23:12 24:5 24:12 24:20 25:5 25:21 26:15`,
};

/** Reads the variables from `env`, checks the wiring, and returns a new container. */
export default function createServices(
  env: object,
  options?: ContainerOptions & { readonly registry?: object | undefined },
): Container<Services> {
  return containerFrom<Services>(file, env, options);
}

export interface Services {
  tariff: Selector<{
    flat: Definition<Instance<typeof tariffs_1.FlatTariff>, undefined>;
    weight: Definition<Instance<typeof tariffs_1.WeightTariff>, undefined>;
  }, 'type', { bound: { type: string } }>;
  destination: Definition<Output<typeof shipping_2.Country>, undefined, { input: Input<typeof shipping_2.Country> }>;
  shipping: Definition<Instance<typeof shipping_2.Shipping>, undefined>;
}

type Instance<C> = C extends { readonly prototype: infer I } ? I : never;
type Output<S> = S extends { '~standard': { types?: infer T } } ? (T & { output: unknown })['output'] : unknown;
type Input<S> = S extends { '~standard': { types?: infer T } } ? (T & { input: unknown })['input'] : unknown;
