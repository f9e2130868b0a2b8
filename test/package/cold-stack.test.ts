// Optimised code has smaller frames. So a warm test process can hide an overflow that an app meets as it starts.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const entry = new URL('../../dist/index.js', import.meta.url);

test.each(['flyweight()', '"singleton"', '"scoped"', '"transient"'])(
  'a new process resolves 1,000 levels of tags in records, with the lifetime %s',
  (lifetime) => {
    const program = `
      import { all, createContainer, factory, flyweight } from ${JSON.stringify(entry)};
      const registry = { k999: factory(() => 'end', { tags: ['k999'] }) };
      for (let i = 0; i < 999; i++) {
        const options = { deps: { list: all('k' + (i + 1)) }, tags: ['k' + i], lifetime: ${lifetime} };
        registry['k' + i] = factory(({ list }) => list[0], options);
      }
      console.log(createContainer(registry).createScope().resolve('k0'));`;
    const args = ['--input-type=module', '--eval', program];
    expect(execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' })).toBe('end\n');
  },
);
