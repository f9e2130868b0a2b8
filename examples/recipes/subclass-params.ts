// A subclass whose named constructor takes other params than its parent's.
import { createContainer, provide } from 'classwright';
import { z } from 'zod';

const Cartesian = z.object({ x: z.number(), y: z.number() });
const Polar = z.object({ radius: z.number().nonnegative(), degrees: z.number() });

class Point {
  static from(params: z.infer<typeof Cartesian>): Point {
    return new this(params.x, params.y);
  }
  constructor(
    readonly x: number,
    readonly y: number,
  ) {}
}

// TypeScript wants an override to fit the parent's static method. This view of Point has none.
const PointBase: new (x: number, y: number) => Point = Point;

class PolarPoint extends PointBase {
  static from({ radius, degrees }: z.infer<typeof Polar>): PolarPoint {
    const angle = (degrees * Math.PI) / 180;
    return new this(Math.round(radius * Math.cos(angle)), Math.round(radius * Math.sin(angle)));
  }
}

// Each entry has its own schema for `from`, so each key is typed and validated by itself.
const container = createContainer(
  {
    point: provide(Point, { via: 'from', constructors: { from: { schema: Cartesian } } }),
    polar: provide(PolarPoint, { via: 'from', constructors: { from: { schema: Polar } } }),
  },
  { strict: true },
);

console.log(container.resolve('point.from', { x: 3, y: 4 }));
console.log(container.resolve('polar.from', { radius: 10, degrees: 90 }));
const lacking = container.validate('polar.from', { x: 3, y: 4 }).map((issue) => issue.path);
console.log(`The parent's params lack: ${lacking.join(', ')}`);
