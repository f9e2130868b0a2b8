// Two ways to price a parcel. services.yaml chooses one.
import * as z from 'zod';

const Cents = z.number().int().nonnegative();

export interface Tariff {
  centsFor(kg: number): number;
}

export class FlatTariff implements Tariff {
  static schema = z.object({ cents: Cents });

  constructor(private readonly params: z.infer<typeof FlatTariff.schema>) {}

  centsFor() {
    return this.params.cents;
  }
}

export class WeightTariff implements Tariff {
  static schema = z.object({ centsPerKg: Cents });

  constructor(private readonly params: z.infer<typeof WeightTariff.schema>) {}

  centsFor(kg: number) {
    return Math.ceil(kg) * this.params.centsPerKg;
  }
}
