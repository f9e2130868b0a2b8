// An instance that several resolves or entries hold is disposed once, and after its dependents.
import { createContainer, factory, flyweight, lazy, provide, scopes } from 'classwright';
import { describe, expect, test } from 'vitest';
import { gate, resources } from './support/by-hand.js';

describe.each([false, true])('compile: %s', (compile) => {
  test('a flyweight outlasts its dependent when a later resolve of it finishes first', async () => {
    const { closed, classes } = resources('pool', 'repo');
    const { passed, open } = gate();
    const container = createContainer(
      {
        pool: provide(classes[0], { lifetime: flyweight() }),
        repo: provide(classes[1], { deps: ['pool'] }),
        report: factory(() => passed, { deps: ['repo'], lifetime: 'scoped' }),
      },
      { compile },
    );
    const scope = container.createScope();
    const report = scope.resolveAsync('report');
    scope.resolve('pool');
    open();
    await report;
    container.cache('pool').clear();
    await scope.dispose();
    expect(closed).toEqual(['repo', 'pool']);
  });

  const fromParams = ({ conn }: any) => conn;
  test.each<[string, object, (scope: any, container: any) => unknown]>([
    [
      'from a nested scope',
      { user: factory((open: any) => open().resolve('conn'), { deps: [scopes()] }) },
      (scope) => scope.resolve('user'),
    ],
    [
      'while its resolve is under way',
      {
        pass: factory(fromParams),
        user: factory((conn: any, pass: any) => [pass({ conn })], { deps: ['conn', lazy('pass')] }),
      },
      (scope) => scope.resolve('user'),
    ],
    [
      'to a shared flyweight',
      { pass: factory(fromParams, { lifetime: flyweight() }) },
      (scope) => scope.resolve('pass', { conn: scope.resolve('conn') }),
    ],
    [
      'to another scope',
      { pass: factory(fromParams) },
      (scope, container) => container.createScope().resolve('pass', { conn: scope.resolve('conn') }),
    ],
    [
      'by a constructor',
      {
        pass: provide(
          class {
            constructor(conn: object) {
              return conn;
            }
          },
          { deps: ['conn'] },
        ),
      },
      (scope) => scope.resolve('pass'),
    ],
  ])('an object that is passed on %s is disposed once', async (_, registry, use) => {
    const { closed, classes } = resources('conn');
    const container = createContainer({ conn: classes[0], ...registry }, { compile });
    use(container.createScope(), container);
    await container.dispose();
    expect(closed).toEqual(['conn']);
  });
});
