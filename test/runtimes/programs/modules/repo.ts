// A parameter property needs more than the stripping of types.
import { Pool } from './pool.ts';

export class Repo {
  constructor(readonly pool: Pool) {}

  knowsItsPool(): boolean {
    return this.pool instanceof Pool;
  }
}
