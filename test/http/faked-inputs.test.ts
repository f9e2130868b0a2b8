import { createContainer, definePlugin, input, value } from 'classwright';
import { describe, expect, test } from 'vitest';
import { frameworks, serve } from './frameworks.js';

const fake = { user: value('tester') };

describe.each(frameworks)('%s', (framework) => {
  test.each([
    ['an override', () => createContainer({ user: input() }).override(fake)],
    [
      'a plugin',
      () => createContainer({ user: input() }, { plugins: [definePlugin({ name: 'p', replaces: fake })] }),
    ],
  ])('a request gets the fake that %s puts in place of an input', async (_, create) => {
    const app = await serve(framework, { container: create(), handle: (scope) => scope.resolve('user') });
    const response = await app.get('ada');
    expect([response.status, await response.text()]).toEqual([200, 'tester']);
  });
});
