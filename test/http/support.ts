import { once } from 'node:events';
import { connect, type AddressInfo, type Server } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContainer, input, provide } from 'classwright';
import { expect, onTestFinished, vi } from 'vitest';
import { z } from 'zod';

export const until = (check: () => unknown) => vi.waitFor(check, { interval: 5, timeout: 10_000 });

/** Long enough for a disposal that must not happen to show itself. */
export const pause = () => sleep(40);

/** A promise that the test settles, and that tells when something has come to wait for it. */
export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  let waiting = 0;
  onTestFinished(open);
  return {
    open,
    pass: () => (waiting++, opened),
    reached: (count = 1) => until(() => expect(waiting).toBeGreaterThanOrEqual(count)),
  };
}

/** A container that records each scope it opens, and how often `dispose` is called on it. */
export function watchedContainer() {
  const sessions: Session[] = [];
  class Session {
    closed = false;
    constructor(readonly user: string) {
      sessions.push(this);
    }
    close() {
      this.closed = true;
      if (this.user === 'stuck') throw new Error('the session is stuck');
    }
  }
  const container = createContainer({
    user: input(z.string().min(1)),
    session: provide(Session, { deps: ['user'], lifetime: 'scoped', dispose: 'close' }),
  });

  const spies: any[] = [];
  const createScope = container.createScope.bind(container);
  container.createScope = (inputs) => {
    const scope = createScope(inputs);
    spies.push(vi.spyOn(scope, 'dispose'));
    return scope;
  };
  const disposals = () => spies.map((spy) => spy.mock.calls.length);

  /** Exactly this many scopes were opened, and each was disposed once. */
  async function expectClosed(count: number) {
    await until(() => expect(disposals()).toEqual(Array(count).fill(1)));
    await pause();
    expect(disposals()).toEqual(Array(count).fill(1));
    expect(sessions.filter((session) => !session.closed)).toEqual([]);
  }
  async function expectOpen() {
    await pause();
    expect(disposals()).toEqual([0]);
  }
  return { container, sessions, expectClosed, expectOpen };
}

/** Listens on a free loopback port until the test ends. */
export async function listen(server: Server) {
  const sockets = new Set<any>();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.once('close', () => sockets.delete(socket));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((closed) => server.close(closed));
  });
  const { port } = server.address() as AddressInfo;
  const url = `http://127.0.0.1:${port}`;

  return {
    url,
    get: (user = 'ann', { path = '/', ...init }: RequestInit & { path?: string } = {}) =>
      fetch(url + path, { headers: { 'x-user': user }, ...init }),
    /** Sends requests down one connection. `hangUp` resolves when the server has seen it drop. */
    dial(text = requestText()) {
      let received = '';
      const socket = connect(port, '127.0.0.1').on('data', (chunk) => (received += chunk));
      onTestFinished(() => void socket.destroy());
      socket.write(text);
      return {
        send: (more: string) => void socket.write(more),
        receives: (part: string) => until(() => expect(received).toContain(part)),
        async hangUp() {
          socket.destroy();
          await until(() => expect(sockets.size).toBe(0));
        },
      };
    },
  };
}

export const requestText = (user = 'ann') => `GET / HTTP/1.1\r\nHost: localhost\r\nX-User: ${user}\r\n\r\n`;
