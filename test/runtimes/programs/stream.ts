// A Hono service that goes on using a scoped object after its handler has returned.
import { createContainer, provide } from 'classwright';
import { requestScope } from 'classwright/hono';
import { Hono } from 'hono';
import { streamText } from 'hono/streaming';

let closed = 0;

class Cursor {
  state = 'open';

  close() {
    this.state = 'closed';
    closed++;
  }
}

const container = createContainer({ cursor: provide(Cursor, { lifetime: 'scoped', dispose: 'close' }) });

export default new Hono()
  .get('/closed', (c) => c.json(closed))
  .use(requestScope(container))
  .get('/', (c) => {
    const cursor = c.var.scope.resolve('cursor');
    return streamText(c, async (stream) => {
      for (let line = 0; line < 3; line++) {
        await stream.sleep(30);
        await stream.writeln(cursor.state);
      }
    });
  });
