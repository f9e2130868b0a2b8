// What the two Hono services share: a pool that stays cold until every request has come, and a session for each.
import { factory, input, provide } from 'classwright';

const REQUESTS = 5;

export const seen = { poolsOpened: 0, sessionsClosed: [] as string[] };

/** Polls, so that the only waiting that requests share is the container's. */
async function until(condition: () => boolean) {
  while (!condition()) await new Promise((later) => setTimeout(later, 5));
}

let arrived = 0;
let resolved = 0;

class Session {
  constructor(
    readonly user: string,
    readonly pool: { id: number },
  ) {}

  close() {
    seen.sessionsClosed.push(this.user);
  }
}

async function openPool() {
  const id = ++seen.poolsOpened;
  await until(() => arrived === REQUESTS);
  // Long enough for workerd to give up on a request that seems to wait for nothing.
  await new Promise((later) => setTimeout(later, 100));
  return { id };
}

export const services = {
  user: input<string>(),
  pool: factory(openPool, { lifetime: 'singleton' }),
  session: provide(Session, { deps: ['user', 'pool'], lifetime: 'scoped', dispose: 'close' }),
};

/** Returns once every request has its session, so that all the scopes are open together. */
export async function sessionOf(scope: { resolveAsync(key: 'session'): Promise<Session> }) {
  arrived++;
  const session = await scope.resolveAsync('session');
  resolved++;
  await until(() => resolved === REQUESTS);
  return session;
}
