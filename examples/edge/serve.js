// Serves the bundle on Node, with the process's variables as the worker's.
import { serve } from '@hono/node-server';
import worker from './dist/worker.js';

serve(
  {
    // An edge platform logs what a worker throws, and this server doesn't.
    fetch(request) {
      try {
        return worker.fetch(request, process.env);
      } catch (error) {
        console.error(error.message);
        return new Response(null, { status: 500 });
      }
    },
    hostname: '127.0.0.1',
    port: Number(process.env.PORT ?? 3000),
  },
  ({ port }) => console.log(`Listening on http://127.0.0.1:${port}`),
);
