// A package of its own. All that it knows of the app are the keys "shape" and "color.fromHex".
import type * as Classwright from 'classwright';
import { z } from 'zod';

export class Pentagon {
  constructor(
    readonly name: string,
    readonly color: { readonly hex: string },
    readonly length: number,
  ) {}

  area(): number {
    return (5 * this.length ** 2) / (4 * Math.tan(Math.PI / 5));
  }

  corners(): { x: number; y: number }[] {
    const step = (2 * Math.PI) / 5;
    const radius = this.length / (2 * Math.sin(step / 2));
    return [0, 1, 2, 3, 4].map((corner) => ({
      x: radius * (Math.sin(step) + Math.sin(corner * step)),
      y: radius * (1 - Math.cos(corner * step)),
    }));
  }
}

const PentagonParams = z.strictObject({
  name: z.string().default('pentagon'),
  color: z.string().default('#999'),
  length: z.number().positive().max(1e6),
});

/**
 * The app hands the library in, so that this folder runs where it lies, without being installed.
 * A published plugin imports these four functions and exports what `definePlugin` returns.
 */
export function pentagons({ definePlugin, nested, param, provide }: typeof Classwright) {
  const pentagon = provide(Pentagon, {
    schema: PentagonParams,
    deps: [param('name'), nested('color', 'color.fromHex'), param('length')],
  });
  return definePlugin({ name: 'pentagons', cases: { shape: { 5: pentagon } } });
}
