/** The classes, schemas and inputs that the feature rows share. */
import { copyOfZod } from './zod-copy.mjs';

const { z, length } = copyOfZod();

export const Size = z.object({ width: length, height: length });

export const sizes = [
  { width: 2, height: 12 },
  { width: 5, height: 5 },
  { width: 7, height: 1 },
  { width: 2, height: 3 },
];

export class Box {
  constructor({ width, height }) {
    this.width = width;
    this.height = height;
  }
}

/** A box with one dep. */
export class Panel {
  constructor(dep, { width, height }) {
    this.dep = dep;
    this.width = width;
    this.height = height;
  }
}

/** A box that counts the calls of its hooks. */
export class Canvas {
  constructor({ width, height }) {
    this.width = width;
    this.height = height;
    this.opened = 0;
    this.closed = 0;
  }
  open() {
    this.opened++;
  }
  async connect() {
    // Counted after a wait, so that the check catches a side that doesn't await.
    await null;
    this.opened++;
  }
  close() {
    this.closed++;
  }
}

export const canvasWith = (size, counts) => Object.assign(new Canvas(size), counts);

export class Frame {
  constructor(inner) {
    this.inner = inner;
  }
}

export class Pair {
  constructor(first, second) {
    this.first = first;
    this.second = second;
  }
}

export class Logger {}
export class Pen {}
export class Brush {}

/** Three entries with one tag. */
export const tools = (provide) => ({
  logger: provide(Logger, { lifetime: 'singleton', tags: ['tool'] }),
  pen: provide(Pen, { tags: ['tool'] }),
  brush: provide(Brush, { tags: ['tool'] }),
});
