import { provide, select } from 'classwright';
import { z } from 'zod';

/** Keeps what its constructor was given. */
export class Spy {
  constructor(...args) {
    this.args = args;
  }
}

export class Logger {}

export class Shape {}

export class Triangle extends Shape {
  static schema = z.object({ base: z.number(), height: z.number() });
  constructor({ base, height }) {
    super();
    this.area = (base * height) / 2;
  }
}

export class Square extends Shape {
  static schema = z.object({ length: z.number().positive() });
  constructor({ length }) {
    super();
    this.area = length ** 2;
  }
}

export const shape = (options?) => select({ by: 'sides', cases: { 3: Triangle, 4: Square }, ...options });

/** Disposable classes that note, by name, when they are built and closed. Params with an `id` add it. */
export function journal() {
  const built = [];
  const closed = [];
  const resource = (name) =>
    class Resource extends Spy {
      constructor(...args) {
        super(...args);
        const id = args.at(-1)?.id;
        this.name = id === undefined ? name : `${name} ${id}`;
        built.push(this.name);
      }
      [Symbol.dispose]() {
        closed.push(this.name);
      }
    };
  const entry = (name, lifetime?, deps?, options?) => provide(resource(name), { lifetime, deps, ...options });
  return { built, closed, resource, entry };
}

/** A function that throws `error`. */
export const throwing =
  (error = new Error('boom')) =>
  () => {
    throw error;
  };
