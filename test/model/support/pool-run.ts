// Plays a script against a container whose `conn` comes from a pool. It checks what must hold at each
// moment, and leaves the rest to be judged at the end.
import { setImmediate } from 'node:timers/promises';
import { contexts } from './contexts.js';
import { api } from './definitions.js';
import type { PoolSetup, PoolStep } from './pool-arbitraries.js';
import { Pool, type Connection, type Loan } from './pool.js';

export interface PoolCall {
  name: string;
  settled: boolean;
  error?: any;
}

/** What the script makes a callback throw. */
export class Planned extends Error {}

const LIFETIMES = {
  transient: () => 'transient',
  scoped: () => 'scoped',
  singleton: () => 'singleton',
  flyweight: () => api.flyweight({ max: 1 }),
  scopedFlyweight: () => api.flyweight({ max: 1, scoped: true }),
};

export class PoolRun {
  readonly log: string[] = [];
  readonly calls: PoolCall[] = [];
  /** Broken rules. Throwing from a callback would only give the container a failure to handle. */
  readonly faults: string[] = [];
  readonly pool: Pool;
  readonly #container: any;
  readonly #scopes: any[] = [];
  readonly #gates: ((succeed: boolean) => void)[] = [];
  readonly #note = (text: string) => void this.log.push(text);

  constructor(
    readonly setup: PoolSetup,
    compile: boolean,
  ) {
    this.pool = new Pool(setup.size, this.#note);
    this.#container = this.#create(compile);
  }

  /** A singleton or flyweight is prepared each time that it comes back. Anything else is prepared once. */
  get initsEachLoan() {
    return this.setup.life !== 'transient' && this.setup.life !== 'scoped';
  }

  async play(steps: PoolStep[]) {
    if (this.setup.failingStartFirst) {
      this.#failStart();
      await this.#drain();
    }
    for (const step of steps) {
      this.#act(step);
      if (step.then === 'idle') await setImmediate();
      if (step.then === 'tick') await null;
    }
    // The container closes its scopes one at a time, and one may be waiting for what the next holds.
    for (const scope of this.#scopes.splice(0)) this.#call('close', () => scope.dispose());
    for (let before = -1; before < this.log.length;) {
      before = this.log.length;
      this.#evict();
      await this.#drain();
    }
    this.#call('dispose', () => this.#container.dispose());
    await this.#drain();
  }

  #act({ does, which }: PoolStep) {
    const { life } = this.setup;
    const params = life === 'flyweight' || life === 'scopedFlyweight' ? which % 3 : undefined;
    switch (does) {
      case 'request':
      case 'requestUser': {
        const scope = this.#container.createScope();
        this.#scopes.push(scope);
        if (does === 'requestUser') return this.#call('user', () => scope.resolveAsync('user'));
        return this.#call('conn', async () => {
          const given = await scope.resolveAsync('conn', params);
          // A scope that is closing may have let go of it already.
          if (this.#scopes.includes(scope) && !this.#startMayFail()) this.#receive(given);
        });
      }
      case 'close': {
        const [scope] = this.#scopes.splice(which % this.#scopes.length, 1);
        return scope && this.#call('close', () => scope.dispose());
      }
      case 'start':
        return this.#call('start', () => this.#container.start());
      case 'failingStart':
        return this.#failStart();
      case 'evict':
        return this.#evict();
      case 'fulfil':
      case 'reject':
        return this.#gates.splice(which % this.#gates.length, 1)[0]?.(does === 'fulfil');
    }
  }

  #failStart() {
    this.#call('start', () => this.#container.start());
    // `boot` is the last to wait, if this call has begun an attempt.
    this.#gates.pop()?.(false);
  }

  #create(compile: boolean) {
    const { life, acquire, init, release, wrapped } = this.setup;
    const borrow = () => this.pool.acquire(contexts.getStore());
    const conn = api.factory(acquire === 'async' ? async () => borrow() : borrow, {
      lifetime: LIFETIMES[life](),
      init: init === 'none' ? undefined : (connection: Connection) => this.#init(connection),
      dispose: (connection: Connection) => {
        if (connection.loan.released)
          return void this.faults.push(`${connection.loan.name} was released twice`);
        this.pool.release(connection);
        return release === 'sync'
          ? undefined
          : release === 'resolved'
            ? Promise.resolve()
            : this.#gate('release');
      },
    });
    const use = (given: Connection | { inner: Connection }) => {
      const loan = this.#receive(given);
      const stop = () => void (loan.released && this.faults.push(`${loan.name} was released while in use`));
      return this.#gate('user')
        .finally(stop)
        .then(() => ({ [Symbol.dispose]: stop }));
    };
    const registry = {
      conn,
      user: api.factory(use, { deps: ['conn'], lifetime: 'scoped' }),
      boot: api.factory(() => this.#gate('boot'), { lifetime: 'singleton' }),
    };
    const wraps = {
      none: {},
      same: { conn: (inner: unknown) => inner },
      around: { conn: (inner: unknown) => ({ inner }) },
    };
    return api.createContainer(registry, {
      compile,
      plugins: [api.definePlugin({ name: 'wraps', wrap: wraps[wrapped] })],
    });
  }

  #init(connection: Connection) {
    const { loan } = connection;
    this.#note(`init ${loan.name}`);
    if (loan.inits++ || (connection.inits && !this.initsEachLoan))
      this.faults.push(`init ran again on ${loan.name}`);
    if (contexts.getStore() !== loan.context)
      this.faults.push(`the init of ${loan.name} ran in another call's context`);
    const finish = () => {
      connection.inits++;
      loan.ready = true;
    };
    return this.setup.init === 'async' ? this.#gate(`init ${loan.name}`).then(finish) : finish();
  }

  #receive(given: Connection | { inner: Connection }): Loan {
    const { loan, inits } = 'inner' in given ? given.inner : given;
    this.#note(`receive ${loan.name}`);
    if (loan.released) this.faults.push(`${loan.name} was handed out after its release`);
    if (this.setup.init !== 'none' && !(this.initsEachLoan ? loan.ready : inits))
      this.faults.push(`${loan.name} was handed out without its init`);
    return loan;
  }

  /** A `start` that fails closes scopes. */
  #startMayFail() {
    return this.calls.some(({ name, settled }) => name.startsWith('start') && !settled);
  }

  #evict() {
    if (this.setup.life === 'flyweight') this.#container.cache('conn').clear();
  }

  #call(what: string, action: () => Promise<unknown>) {
    const call: PoolCall = { name: `${what} ${this.calls.length}`, settled: false };
    this.calls.push(call);
    this.#note(call.name);
    const end = (error?: any) => {
      Object.assign(call, { settled: true, error });
      this.#note(`${call.name} ${error ? `threw ${error.code}` : 'ended'}`);
    };
    contexts.run(call, action).then(() => end(), end);
  }

  #gate(name: string) {
    return new Promise<void>((resolve, reject) => {
      this.#gates.push((succeed) => {
        this.#note(`${succeed ? 'fulfil' : 'reject'} ${name}`);
        if (succeed) resolve();
        else reject(new Planned(name));
      });
    });
  }

  async #drain() {
    do {
      for (const gate of this.#gates.splice(0)) gate(true);
      await setImmediate();
    } while (this.#gates.length);
  }
}
