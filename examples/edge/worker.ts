// The service, in the shape that edge workers take. It imports nothing from Node.
import { ContainerError } from 'classwright';
import { requestScope } from 'classwright/hono';
import { Hono } from 'hono';
import createServices from './services.js';

function createApp(env: object) {
  const container = createServices(env);
  return new Hono()
    .use(requestScope(container, (c) => ({ destination: c.req.query('to') ?? '' })))
    .get('/quote', (c) => {
      const kg = Number(c.req.query('kg'));
      if (!(kg > 0 && kg <= 30)) return c.json({ error: '"kg" must be a weight of up to 30.' }, 400);
      return c.json(c.var.scope.resolve('shipping').quote(kg));
    })
    .onError((error, c) => {
      if (error instanceof ContainerError && error.code === 'INVALID_PARAMS')
        return c.json({ error: '"to" must be a country code, such as NL.' }, 400);
      console.error(error);
      return c.json({ error: 'Something went wrong.' }, 500);
    });
}

let app: ReturnType<typeof createApp> | undefined;

export default {
  // A worker gets its variables with each request, so the first request creates the container.
  fetch(request: Request, env: object, context?: Parameters<Hono['fetch']>[2]) {
    app ??= createApp(env);
    return app.fetch(request, env, context);
  },
};
