import { flyweight, nested, param, provide, ref, select } from 'classwright';
import { z } from 'zod';
import { Color, Hex, hexToRgb, Rgb } from './color.js';
import { Group, Square, Triangle } from './shapes.js';

const Size = z.number().positive().max(1e6);
const common = (name: string) => ({ name: z.string().default(name), color: z.string().default('#999') });
const color = nested('color', 'color.fromHex');

export const registry = {
  // `convert` makes "#f00" and "#FF0000" the same params, and so the same instance.
  color: provide(Color, {
    schema: Rgb,
    lifetime: flyweight({ max: 1000 }),
    constructors: { fromHex: { schema: Hex, convert: hexToRgb } },
  }),

  // There is no case 5 here: the plugin adds it.
  shape: select({
    by: 'sides',
    cases: {
      3: provide(Triangle, {
        schema: z.strictObject({ ...common('triangle'), base: Size, height: Size }),
        deps: [param('name'), color, param('base'), param('height')],
      }),
      4: provide(Square, {
        schema: z.strictObject({ ...common('square'), length: Size }),
        deps: [param('name'), color, param('length')],
      }),
    },
  }),

  figure: select({
    by: (description) => (description?.children === undefined ? 'shape' : 'group'),
    cases: {
      shape: ref('shape'),
      group: provide(Group, {
        schema: z.strictObject({ name: z.string().default('group'), children: z.array(z.unknown()) }),
        deps: [param('name'), nested('children', 'figure')],
      }),
    },
  }),
};
