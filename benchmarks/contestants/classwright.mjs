/** The built package, through plain `resolve(key)`. The runner says which build. */
const { createContainer, factory, flyweight, lazy, provide, select } = await import(
  process.env.CLASSWRIGHT_ENTRY
);

export function create({ entries, asyncEntries, lazyEntries }, options, drawing) {
  const registry = drawing ? drawingRegistry(drawing) : {};
  for (const { key, Class, deps, lifetime, create } of entries.concat(asyncEntries)) {
    registry[key] = create ? factory(create, { deps, lifetime }) : provide(Class, { deps, lifetime });
  }
  for (const { key, Class, deps, lifetime } of lazyEntries) {
    registry[key] = provide(Class, { deps: deps.map((dep) => lazy(dep)), lifetime });
  }
  return createContainer(registry, options);
}

function drawingRegistry(drawing) {
  return {
    shape: select({
      by: 'sides',
      cases: {
        3: provide(drawing.Triangle, { deps: ['shared0'], schema: drawing.TriangleParams }),
        4: provide(drawing.Square, { schema: drawing.SquareParams }),
        6: provide(drawing.Hexagon, { schema: drawing.HexagonParams }),
      },
    }),
    font: provide(drawing.Font, { schema: drawing.FontParams, lifetime: flyweight() }),
  };
}

export const resolve = (container, key) => container.resolve(key);

export function operations(container, { singletonKeys, drawing: { shapeInputs, fontInputs } }) {
  return {
    singleton: (index) => container.resolve(singletonKeys[index & 7]),
    tree: () => container.resolve('node1'),
    wide: () => container.resolve('wide'),
    scope(_index, keep) {
      const scope = container.createScope();
      keep(scope.resolve('handler'));
      return scope.dispose();
    },
    async: () => container.createScope().resolveAsync('endpoint'),
    select: (index) => container.resolve('shape', shapeInputs[index & 3]),
    flyweight: (index) => container.resolve('font', fontInputs[index & 7]),
  };
}
