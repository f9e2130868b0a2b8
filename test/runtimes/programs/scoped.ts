// A Hono service whose handler takes the user from the request's scope.
import { createContainer } from 'classwright';
import { requestScope } from 'classwright/hono';
import { Hono } from 'hono';
import { seen, services, sessionOf } from './overlap.ts';

const container = createContainer(services);

export default new Hono()
  .get('/seen', (c) => c.json(seen))
  .use(requestScope(container, (c) => ({ user: c.req.query('user')! })))
  .get('/', async (c) => {
    const { pool } = await sessionOf(c.var.scope);
    return c.json({ user: c.var.scope.resolve('session').user, pool: pool.id });
  });
