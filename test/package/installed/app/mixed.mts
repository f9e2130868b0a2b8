// To export this container, an ES module has to name types that came through `require`.
import { createContainer, provide, select, value } from 'classwright';
import { pentagon, plugin, shared, type Pentagon } from './plugin.cjs';

export const container = createContainer(
  {
    name: value('five'),
    pentagon,
    map: provide(Map, { lifetime: shared }),
    shape: select({ cases: { 0: Date } }),
  },
  { plugins: [plugin] },
);

export const made: Pentagon = container.resolve('shape', 5);
// @ts-expect-error The plugin's case keeps its type.
export const mistaken: Date = container.resolve('shape', 5);
