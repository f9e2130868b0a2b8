// A Hono service in which a singleton takes the user from the current scope.
import { createContainer, factory } from 'classwright';
import { current, runInScope } from 'classwright/ambient';
import { requestScope } from 'classwright/hono';
import { Hono } from 'hono';
import { seen, services, sessionOf } from './overlap.ts';

const container = createContainer({
  ...services,
  audit: factory((user: () => string) => ({ user }), { deps: [current('user')], lifetime: 'singleton' }),
});

export default new Hono()
  .get('/seen', (c) => c.json(seen))
  .use(requestScope(container, (c) => ({ user: c.req.query('user')! }), { run: runInScope }))
  .get('/', async (c) => {
    const { pool } = await sessionOf(c.var.scope);
    return c.json({ user: container.resolve('audit').user(), pool: pool.id });
  });
