// A resolve is still waiting when its scope, or something around the scope, is disposed.
import { createContainer, factory } from 'classwright';
import { expect, test } from 'vitest';
import { gate, tick } from '../support/timing.js';

test.each(['scope', 'child', 'parent'])(
  'the caller resumes before its instance is disposed with the %s',
  async (name) => {
    const log = [];
    const begun = gate();
    const parent = createContainer({
      tx: factory(() => begun.promise, { lifetime: 'scoped', dispose: () => void log.push('rollback') }),
    });
    const child = parent.extend({});
    const scope = child.createScope();
    const request = scope.resolveAsync('tx').then(() => log.push('insert'));
    const closing = { scope, child, parent }[name].dispose();
    await tick();
    begun.open({});
    await Promise.all([request, closing]);
    expect(log).toEqual(['insert', 'rollback']);
  },
);
