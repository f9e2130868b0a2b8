import { createContainer, provide, value } from 'classwright';
import { expect, test } from 'vitest';
import { thrown } from '../support/errors.js';

class Notes {
  db;
  constructor({ db }: { db: unknown }) {
    this.db = db;
  }
}

test('a constructor that fails for want of deps says so', () => {
  const container = createContainer({ notes: provide(Notes) } as any);
  expect(
    thrown(() => container.resolve('notes'))
      .message.split('\n')
      .at(-1),
  ).toBe('Notes declares 1 parameter and has 0 deps. Is "deps" complete?');
});

test('one that has all its deps gets no such hint', () => {
  const container = createContainer({ notes: provide(Notes, { deps: [value(null)] } as any) } as any);
  expect(thrown(() => container.resolve('notes')).message).not.toContain('"deps"');
});
