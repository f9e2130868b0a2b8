// Plain classes, which know nothing of the container.
import type { Color } from './color.js';

export interface Point {
  x: number;
  y: number;
}

export interface Shape {
  readonly name: string;
  readonly color: Pick<Color, 'hex'>;
  area(): number;
  /** The corners, with `y` growing downwards and no coordinate below 0. */
  corners(): Point[];
}

export type Figure = Shape | Group;

export class Triangle implements Shape {
  constructor(
    readonly name: string,
    readonly color: Color,
    readonly base: number,
    readonly height: number,
  ) {}

  area(): number {
    return (this.base * this.height) / 2;
  }

  corners(): Point[] {
    const { base, height } = this;
    return [
      { x: base / 2, y: 0 },
      { x: base, y: height },
      { x: 0, y: height },
    ];
  }
}

export class Square implements Shape {
  constructor(
    readonly name: string,
    readonly color: Color,
    readonly length: number,
  ) {}

  area(): number {
    return this.length ** 2;
  }

  corners(): Point[] {
    const { length } = this;
    return [
      { x: 0, y: 0 },
      { x: length, y: 0 },
      { x: length, y: length },
      { x: 0, y: length },
    ];
  }
}

export class Group {
  constructor(
    readonly name: string,
    readonly children: readonly Figure[],
  ) {}

  area(): number {
    return totalArea(this.children);
  }
}

export function totalArea(figures: readonly Figure[]): number {
  return figures.reduce((sum, figure) => sum + figure.area(), 0);
}

/** The shapes among some figures, at any depth. */
export function shapesIn(figures: readonly Figure[]): Shape[] {
  return figures.flatMap((figure) => (figure instanceof Group ? shapesIn(figure.children) : figure));
}
