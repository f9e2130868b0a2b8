// A changed copy that keeps its subclass, and is validated like the original.
import { ContainerError, createContainer, lazy, provide, select } from 'classwright';
import { z } from 'zod';

const Terms = z.object({ type: z.string(), seats: z.int().positive() });
type Terms = z.infer<typeof Terms>;

abstract class Plan {
  constructor(
    private readonly build: (terms: unknown) => Plan,
    readonly terms: Terms,
  ) {}

  abstract price(): number;

  // The terms hold the field that chose this subclass, so the selector chooses it again.
  with(changes: Partial<Omit<Terms, 'type'>>): Plan {
    return this.build({ ...this.terms, ...changes });
  }
}

class Monthly extends Plan {
  price(): number {
    return this.terms.seats * 10;
  }
}

class Yearly extends Plan {
  price(): number {
    return this.terms.seats * 100;
  }
}

const container = createContainer(
  {
    plan: select({
      base: Plan,
      cases: {
        monthly: provide(Monthly, { deps: [lazy('plan')], schema: Terms }),
        yearly: provide(Yearly, { deps: [lazy('plan')], schema: Terms }),
      },
    }),
  },
  { strict: true },
);

const original = container.resolve('plan', { type: 'yearly', seats: 2 });
for (const plan of [original, original.with({ seats: 5 })]) {
  console.log(`${plan.constructor.name}, ${plan.terms.seats} seats: ${plan.price()}`);
}

try {
  original.with({ seats: 0 });
} catch (error) {
  if (!(error instanceof ContainerError)) throw error;
  console.log(`No copy with 0 seats: ${error.code}`);
}
