import { createContainer } from 'classwright';
import { requestScope as express } from 'classwright/express';
import { requestScope as fastify } from 'classwright/fastify';
import { requestScope as hono } from 'classwright/hono';
import { describe, expect, test } from 'vitest';

const container = createContainer({});

describe.each<[string, any]>(Object.entries({ express, fastify, hono }))('%s', (_, requestScope) => {
  test('needs only a container, or a scope', () => {
    expect(requestScope(container)).toBeTypeOf('function');
    expect(requestScope(container.createScope(), undefined, { onError: undefined })).toBeTypeOf('function');
  });

  test.each([
    [[], 'takes a container, not undefined.'],
    [[Promise.resolve(container)], 'takes a container, not a promise. Await it first.'],
    [[() => container.createScope()], 'Pass what scopes() injects as { createScope }.'],
    [[container, { user: 'ann' }], 'takes a function from the request to its inputs as argument 2'],
    [[container, undefined, console.error], 'takes { onError, run } as argument 3'],
    [[container, undefined, { onerror() {} }], 'has no option "onerror". Did you mean "onError"?'],
    [[container, undefined, { onError: true }], 'takes a function as onError, not true.'],
  ])('refuses wrong arguments at once (%#)', (args, text) => {
    expect(() => requestScope(...args)).toThrow(
      expect.objectContaining({ code: 'INVALID_DEFINITION', message: expect.stringContaining(text) }),
    );
  });
});
