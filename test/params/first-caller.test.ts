import { createContainer, flyweight, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { thrown } from '../support/errors.js';

class S3 {
  constructor(readonly options) {}
}

function regions(lifetime, us = 'us') {
  const storageFor = (bucket) => ref('storage', { params: { type: 's3', bucket } });
  const container = createContainer({
    storage: select({ cases: { s3: provide(S3, { lifetime }) } }),
    regional: select({ by: 'region', cases: { eu: storageFor('eu'), us: storageFor(us) } }),
  });
  return () => container.createScope();
}

describe.each([
  ['singleton', flyweight()],
  ['scoped', flyweight({ scoped: true })],
])('two cases that bind one %s case', (lifetime, cure) => {
  test.each([
    ['eu', 'us'],
    ['us', 'eu'],
  ])('the first caller decides, and the other case is refused (%s, then %s)', (first, second) => {
    const openScope = regions(lifetime);
    const scope = openScope();
    const instance = scope.resolve('regional', first);
    expect(instance.options.bucket).toBe(first);
    for (const later of [scope, openScope()]) {
      expect(thrown(() => later.resolve('regional', second))).toMatchObject({
        code: 'INVALID_PARAMS',
        message: expect.stringMatching(`two ways: by case "${first}" .* and by case "${second}"`),
      });
    }
    expect(scope.resolve('regional', first)).toBe(instance);
  });

  test('share its instance where they agree', () => {
    const scope = regions(lifetime, 'eu')();
    expect(scope.resolve('regional', 'eu')).toBe(scope.resolve('regional', 'us'));
  });

  test('get an instance each once it is a flyweight', () => {
    const scope = regions(cure)();
    const [eu, us] = ['eu', 'us'].map((region) => scope.resolve('regional', region));
    expect([eu.options.bucket, us.options.bucket]).toEqual(['eu', 'us']);
    expect(scope.resolve('regional', 'eu')).toBe(eu);
  });
});
