// Means the same as legacy and as standard decorators, with or without type metadata.
import { ContainerError, createContainer, flyweight, lazy } from 'classwright';
import { inject, injectable, namedConstructor } from 'classwright/decorators';
import { z } from 'zod';

/** What a step gives, or the problems that it throws. */
export function attempt(step: () => unknown): unknown {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof ContainerError)) throw error;
    return (error.problems ?? [error]).map(({ code, message }) => `${code}: ${message}`).join('\n');
  }
}

export abstract class Clock {
  abstract now(): number;
}

@injectable({ as: Clock })
export class FixedClock extends Clock {
  now() {
    return 42;
  }
}

@injectable({ lifetime: 'singleton' })
export class Logger {
  readonly lines: string[] = [];
}

@injectable({ deps: [Logger, Clock], init: 'open' })
class Orders {
  @inject(Clock) fieldClock!: Clock;
  openedAt = 0;
  constructor(
    readonly logger: Logger,
    readonly clock: Clock,
  ) {}
  open() {
    this.openedAt = this.fieldClock.now();
  }
}

@injectable()
class RushOrders extends Orders {
  @inject(Logger) audit!: Logger;
}

@injectable({ deps: [Logger], schema: z.object({ size: z.number().default(10) }) })
class Page {
  constructor(
    readonly logger: Logger,
    readonly options = { size: 0 },
  ) {}
}

@injectable({ schema: z.number(), lifetime: flyweight({ key: (rgb) => rgb.toFixed() }) })
class Color {
  @namedConstructor({ schema: z.string() })
  static fromHex(hex: string) {
    return new this(parseInt(hex.slice(1), 16));
  }
  constructor(readonly rgb: number) {}
}
class Ink extends Color {}

@injectable({ lifetime: 'singleton' })
class Hen {
  @inject(lazy(() => Egg)) lay!: () => Egg;
}
@injectable({ deps: [Hen] })
class Egg {
  constructor(readonly hen: Hen) {}
}

@injectable()
class Typed {
  constructor(
    readonly logger: Logger,
    readonly clock: Clock,
  ) {}
}

@injectable()
class OwnConstructor extends Orders {
  constructor(clock: Clock) {
    super(new Logger(), clock);
  }
}

export function portable() {
  const container = createContainer({
    clock: FixedClock,
    orders: Orders,
    rush: RushOrders,
    page: Page,
    color: Color,
    ink: Ink,
    hen: Hen,
  });
  const orders = container.resolve('orders');
  const rush = container.resolve('rush');
  const hen = container.resolve('hen');
  return {
    deps: [orders.logger instanceof Logger, orders.clock.now(), orders.openedAt],
    inherited: [rush.logger === orders.logger, rush.clock.now(), rush.openedAt, rush.audit === orders.logger],
    parentUntouched: Reflect.get(orders, 'audit') === undefined,
    params: container.resolve('page').options,
    named: container.resolve('color.fromHex', '#0000ff').rgb,
    shared: container.resolve('color', 7) === container.resolve('color', 7),
    subclass: container.resolve('ink.fromHex', '#0000ff') instanceof Ink,
    cycle: hen.lay().hen === hen,
    typed: attempt(() => createContainer({ clock: FixedClock, typed: Typed }).resolve('typed').clock.now()),
    ownConstructor: attempt(() =>
      createContainer({ clock: FixedClock, own: OwnConstructor }).resolve('own').clock.now(),
    ),
  };
}
