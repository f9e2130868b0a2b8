import { describe, expect, test, vi } from 'vitest';
import { frameworks, serve } from './frameworks.js';
import { gate, until } from './support.js';

const answer = async (pending: Promise<Response>) => {
  const response = await pending;
  return [response.status, await response.text()];
};

describe.each(frameworks)('%s', (framework) => {
  test('overlapping requests each see their own input and instances', async () => {
    const middle = gate();
    const app = await serve(framework, {
      async handle(scope) {
        const session = scope.resolve('session');
        await middle.pass();
        return `${session.user} ${scope.resolve('user')} ${session === scope.resolve('session')}`;
      },
    });
    const users = Array.from({ length: 40 }, (_, index) => `user${index}`);
    const answers = Promise.all(users.map((user) => answer(app.get(user))));
    await middle.reached(40);
    middle.open();
    expect(await answers).toEqual(users.map((user) => [200, `${user} ${user} true`]));
    await app.expectClosed(40);
  });

  test('the scope closes while the connection is kept alive', async () => {
    const app = await serve(framework);
    await app.dial().receives('ann');
    await app.expectClosed(1);
  });

  test('a handler that throws', async () => {
    const app = await serve(framework, {
      handle(scope) {
        throw new Error(`no luck, ${scope.resolve('session').user}`);
      },
    });
    expect(await answer(app.get())).toEqual([500, 'no luck, ann']);
    await app.expectClosed(1);
  });

  test('a path with no route', async () => {
    const app = await serve(framework);
    expect((await app.get('ann', { path: '/nowhere' })).status).toBe(404);
    await app.expectClosed(1);
  });

  test('the scope outlives the handler while the body streams', async () => {
    const middle = gate();
    const app = await serve(framework, {
      async *handle(scope) {
        yield 'hello ';
        await middle.pass();
        yield scope.resolve('session').user;
      },
    });
    const answered = answer(app.get());
    await middle.reached();
    await app.expectOpen();
    middle.open();
    expect(await answered).toEqual([200, 'hello ann']);
    await app.expectClosed(1);
  });

  test('a stream that fails halfway', async () => {
    const middle = gate();
    const app = await serve(framework, {
      async *handle(scope) {
        yield scope.resolve('session').user;
        await middle.pass();
        throw new Error('the disk is gone');
      },
    });
    const response = await app.get();
    middle.open();
    await expect(response.text()).rejects.toThrow();
    await app.expectClosed(1);
  });

  test.each([
    ['text', 'hello'],
    ['a stream', undefined],
  ])('HEAD, answered with %s', async (_, text) => {
    async function* chunks() {
      for (let index = 0; index < 50; index++) yield 'chunk';
    }
    const app = await serve(framework, { handle: (scope) => (scope.resolve('session'), text ?? chunks()) });
    expect(await answer(app.get('ann', { method: 'HEAD' }))).toEqual([200, '']);
    await app.expectClosed(1);
  });

  describe('inputs', () => {
    test('may be async', async () => {
      const app = await serve(framework, { inputs: async (user) => ({ user: user!.toUpperCase() }) });
      expect(await answer(app.get())).toEqual([200, 'ANN']);
      await app.expectClosed(1);
    });

    const refusal = Object.assign(new Error('who are you?'), { status: 401 });
    const throwing = (thrown: unknown) => () => {
      throw thrown;
    };
    test.each([
      ['throws', throwing(refusal), 401, 'who are you?'],
      ['rejects', () => Promise.reject(refusal), 401, 'who are you?'],
      ['rejects with nothing', () => Promise.reject(), 500, 'inputs threw undefined.'],
      ['throws text', throwing('route'), 500, 'inputs threw "route".'],
      ['gives an invalid input', () => ({ user: '' }), 500, 'INVALID_PARAMS'],
      ['gives an unknown input', () => ({ usr: 'ann' }), 500, 'UNKNOWN_KEY'],
    ])('that %s goes to the error handler', async (_, inputs, status, text) => {
      const handle = vi.fn();
      const app = await serve(framework, { inputs, handle });
      expect(await answer(app.get())).toEqual([status, text]);
      expect(handle).not.toHaveBeenCalled();
      await app.expectClosed(0);
    });
  });

  test('a disposed container gives an error response', async () => {
    const app = await serve(framework);
    await app.container.dispose();
    expect(await answer(app.get())).toEqual([500, 'DISPOSED']);
  });

  test('disposing the container closes a running request, which then ends quietly', async () => {
    const middle = gate();
    const app = await serve(framework, {
      async handle(scope) {
        const session = scope.resolve('session');
        await middle.pass();
        return `closed: ${session.closed}`;
      },
    });
    const answered = answer(app.get());
    await middle.reached();
    await app.container.dispose();
    middle.open();
    expect(await answered).toEqual([200, 'closed: true']);
    await app.expectClosed(1);
    expect(app.logged).toEqual([]);
  });

  describe('a disposal error', () => {
    test("goes to the framework's log, and spares the response", async () => {
      const app = await serve(framework);
      expect(await answer(app.get('stuck'))).toEqual([200, 'stuck']);
      await app.expectClosed(1);
      expect(app.logged).toHaveLength(1);
      expect(app.logged[0].code).toBe('DISPOSAL_FAILED');
      expect(app.logged[0].message).toContain('the session is stuck');
    });

    test('goes to onError instead, with the request', async () => {
      const onError = vi.fn();
      const app = await serve(framework, { options: { onError } });
      await answer(app.get('stuck'));
      await app.expectClosed(1);
      expect(onError).toHaveBeenCalledOnce();
      const [error, request] = onError.mock.calls[0]!;
      expect(error.errors).toEqual([new Error('the session is stuck')]);
      expect(request.headers?.['x-user'] ?? request.req.header('x-user')).toBe('stuck');
      expect(app.logged).toEqual([]);
    });

    test('is logged with the error of an onError that fails', async () => {
      const onError = () => Promise.reject(new Error('the tracker is down'));
      const app = await serve(framework, { options: { onError } });
      await answer(app.get('stuck'));
      await until(() => expect(app.logged).toHaveLength(1));
      const { errors, aggregateErrors = errors } = app.logged[0];
      expect(aggregateErrors[0].code).toBe('DISPOSAL_FAILED');
      expect(aggregateErrors[1].message).toBe('the tracker is down');
    });
  });
});
