// A bounded pool of connections that behaves as generic-pool does, and records each loan.

export class Connection {
  /** The loan that it is out on, or was last. */
  loan!: Loan;
  /** How often `init` has succeeded on it. */
  inits = 0;
  constructor(readonly name: string) {}
}

/** One acquire, from when it is given a connection. */
export interface Loan {
  name: string;
  /** The call in whose async context the factory asked. */
  context: unknown;
  /** Whether the connection has been lent before. */
  again: boolean;
  /** Whether it came straight from a disposer, to a factory that was waiting. */
  handedOver: boolean;
  /** How often `init` was called during this loan. */
  inits: number;
  /** Whether `init` has succeeded during this loan. */
  ready?: boolean;
  released: boolean;
}

export class Pool {
  readonly loans: Loan[] = [];
  readonly #idle: Connection[];
  readonly #waiting: ((connection: Connection) => void)[] = [];

  constructor(
    size: number,
    readonly note: (text: string) => void,
  ) {
    this.#idle = Array.from({ length: size }, (_, index) => new Connection(`conn${index}`));
  }

  /** It returns a promise only if it has to wait. */
  acquire(context: unknown): Connection | Promise<Connection> {
    const connection = this.#idle.pop();
    if (connection) return this.#lend(connection, context, false);
    this.note('the factory waits');
    return new Promise((resolve) => this.#waiting.push((freed) => resolve(this.#lend(freed, context, true))));
  }

  /** The connection is free at once, however long the disposer that calls this goes on. */
  release(connection: Connection) {
    this.note(`release ${connection.loan.name}`);
    connection.loan.released = true;
    const waiter = this.#waiting.shift();
    if (waiter) waiter(connection);
    else this.#idle.push(connection);
  }

  #lend(connection: Connection, context: unknown, handedOver: boolean) {
    const name = `${connection.name}#${this.loans.length}`;
    connection.loan = { name, context, again: !!connection.loan, handedOver, inits: 0, released: false };
    this.loans.push(connection.loan);
    this.note(`acquire ${name}`);
    return connection;
  }
}
