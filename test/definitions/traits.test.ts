import { createContainer, factoryOnly, flyweight, provide } from 'classwright';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { throwing } from '../support/classes.js';
import { shown, thrown } from '../support/errors.js';

class Polygon {
  #sides;
  features = [];
  constructor({ sides }) {
    this.#sides = sides;
  }
  static make(params) {
    return new this(params);
  }
  get sides() {
    return this.#sides;
  }
}

const adding = (feature) =>
  vi.fn(
    (Base) =>
      class extends Base {
        #feature = feature;
        constructor(params) {
          super(params);
          this.features.push(this.#feature);
        }
      },
  );

function polygons(options?, Class = Polygon) {
  const traits = [
    { when: ({ sides }) => sides === 3, mixin: adding('triangle') },
    { when: ({ depth }) => depth, mixin: adding('solid') },
  ];
  const schema = z.object({ sides: z.coerce.number(), depth: z.number().default(0) });
  const container = createContainer({ polygon: provide(Class, { schema, traits, ...options }) });
  return { make: container.resolver('polygon'), traits };
}

describe('traits', () => {
  test.each([
    [{ sides: 4 }, []],
    [{ sides: '3' }, ['triangle']],
    [{ sides: 4, depth: 1 }, ['solid']],
    [{ sides: 3, depth: 1 }, ['triangle', 'solid']],
  ])('%j, once validated, gets %j', (params, features) => {
    const polygon = polygons().make(params);
    expect(polygon).toBeInstanceOf(Polygon);
    expect([polygon.features, polygon.sides]).toEqual([features, Number(params.sides)]);
  });

  test("make each combination's class once", () => {
    const { make, traits } = polygons();
    expect(make({ sides: 3, depth: 1 }).constructor).toBe(make({ sides: 3, depth: 2 }).constructor);
    expect(traits[1].mixin).toHaveBeenCalledOnce();
    expect(make({ sides: 3 }).constructor).not.toBe(make({ sides: 4, depth: 1 }).constructor);
    expect(make({ sides: 4 }).constructor).toBe(Polygon);
  });

  test('work with via, flyweights and factoryOnly', () => {
    const Closed = factoryOnly(class extends Polygon {});
    const { make } = polygons({ via: 'make', lifetime: flyweight() }, Closed);
    expect(make({ sides: 3 }).features).toEqual(['triangle']);
    expect(make({ sides: 3 })).toBe(make({ sides: 3 }));
    expect(make({ sides: 3 })).toBeInstanceOf(Closed);
  });

  test('wrap what "when" throws', () => {
    const { make } = polygons({ traits: [{ when: throwing(), mixin: adding('x') }] });
    expect(thrown(() => make({ sides: 3 }))).toMatchObject({
      code: 'CONSTRUCTION_FAILED',
      path: ['polygon'],
    });
  });

  test('refuse a mixin that returns no class', () => {
    const { make } = polygons({ traits: [{ when: () => true, mixin: () => {} }] });
    expect(shown(thrown(() => make({ sides: 3 })))).toMatchInlineSnapshot(
      `"INVALID_DEFINITION: trait 1 of "polygon" has a mixin that returned undefined, not a class."`,
    );
  });
});
