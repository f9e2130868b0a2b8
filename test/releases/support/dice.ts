// Plain choices, made with fast-check's seeded generator.
import type { Random } from 'fast-check';

export class Dice {
  constructor(readonly random: Random) {}

  chance(percent: number) {
    return this.random.nextInt(0, 99) < percent;
  }
  between(least: number, most: number) {
    return this.random.nextInt(least, most);
  }
  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)]!;
  }
  weighted<T extends string>(weights: Partial<Record<T, number>>): T {
    const entries = Object.entries(weights) as [T, number][];
    const total = entries.reduce((sum, [, weight]) => sum + weight, 0);
    let left = this.between(1, total);
    return entries.find(([, weight]) => (left -= weight) <= 0)![0];
  }
  maybe<T>(percent: number, draw: () => T): T | undefined {
    return this.chance(percent) ? draw() : undefined;
  }
  flag(percent: number) {
    return this.maybe(percent, () => true as const);
  }
}
