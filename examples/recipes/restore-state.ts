// Saved state restored without redoing the costly work.
import { createContainer, provide } from 'classwright';
import { z } from 'zod';

class Sieve {
  runs = 0;
  primesBelow(limit: number): number[] {
    this.runs++;
    const primes: number[] = [];
    const crossed = new Uint8Array(limit);
    for (let number = 2; number < limit; number++) {
      if (crossed[number]) continue;
      primes.push(number);
      for (let multiple = number * number; multiple < limit; multiple += number) crossed[multiple] = 1;
    }
    return primes;
  }
}

const Saved = z.object({ primes: z.array(z.int()) });

// The work is in a named constructor, and the real one only stores. So there can be a second way in.
class PrimeTable {
  static compute(sieve: Sieve, limit: number): PrimeTable {
    return new this(sieve.primesBelow(limit));
  }
  static restore({ primes }: z.infer<typeof Saved>): PrimeTable {
    return new this(primes);
  }

  readonly #primes: number[];
  private constructor(primes: number[]) {
    this.#primes = primes;
  }
  nth(position: number): number | undefined {
    return this.#primes[position - 1];
  }
  toJSON(): z.infer<typeof Saved> {
    return { primes: this.#primes };
  }
}

const container = createContainer(
  {
    sieve: provide(Sieve, { lifetime: 'singleton' }),
    table: provide(PrimeTable, {
      via: 'compute',
      deps: ['sieve'],
      schema: z.int().positive(),
      constructors: { restore: { schema: Saved } },
    }),
  },
  { strict: true },
);
const sieve = container.resolve('sieve');

const computed = container.resolve('table', 200_000);
console.log(`Computed: prime 10,000 is ${computed.nth(10_000)}. Sieve runs: ${sieve.runs}`);

const saved: unknown = JSON.parse(JSON.stringify(computed));
const restored = container.resolve('table.restore', saved);
console.log(`Restored: prime 10,000 is ${restored.nth(10_000)}. Sieve runs: ${sieve.runs}`);
