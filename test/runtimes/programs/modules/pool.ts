// Only erasable syntax, so every runtime that strips types can load this by itself.
console.log('pool.ts ran');

export class Pool {
  readonly size: number = 4;
}
