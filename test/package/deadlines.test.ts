// Whether a process stays or exits shows only in a real one.
import { expect, test } from 'vitest';
import { project } from '../decorators/project.js';

async function printed(program: string) {
  const source = `import { createContainer, factory } from 'classwright';
    const singleton = (make) => factory(make, { lifetime: 'singleton' });
    ${program}`;
  return String(await project({ 'main.mjs': source }).node('main.mjs'));
}

test('a process with nothing else to do lives to hear of its deadline', async () => {
  const text = await printed(`
    const container = createContainer({ db: singleton(() => new Promise(() => {})) });
    await container.start({ signal: AbortSignal.timeout(20) }).catch((error) => console.log(error.message));`);
  expect(text).toContain('"db" was building');
});

test('a deadline that is not needed keeps no process alive', async () => {
  const text = await printed(`
    const container = createContainer({ db: singleton(async () => 1) });
    await container.start({ signal: AbortSignal.timeout(2 ** 30) });
    await container.dispose({ signal: AbortSignal.timeout(2 ** 30) });
    console.log('closed');`);
  expect(text).toContain('closed');
});
