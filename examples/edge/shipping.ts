// Shipping to one request's destination.
import * as z from 'zod';
import type { Tariff } from './tariffs.js';

export const Country = z.string().regex(/^[A-Z]{2}$/, 'Expected two capital letters, such as NL');

export class Shipping {
  static schema = z.object({ home: Country });

  constructor(
    private readonly tariff: Tariff,
    private readonly destination: string,
    private readonly params: z.infer<typeof Shipping.schema>,
  ) {}

  /** A parcel that goes abroad costs double. */
  quote(kg: number) {
    const { home: from } = this.params;
    const to = this.destination;
    return { from, to, kg, cents: this.tariff.centsFor(kg) * (from === to ? 1 : 2) };
  }
}
