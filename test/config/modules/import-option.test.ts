import { pathToFileURL } from 'node:url';
import { loadContainer } from 'classwright/config';
import { expect, test, vi } from 'vitest';
import { project, services, yaml } from '../project.js';

test('it imports every module, once each, in place of the loader', async () => {
  const unrunnable = 'throw new Error("The loader ran this.");';
  const app = project({
    'a b#.ts': unrunnable,
    'code.js': unrunnable,
    'services.yaml': yaml(`a: './a b#.js#A'`, `b: './a b#.ts#A'`, 'c: node:events#A'),
  });
  class A {}
  const importer = vi.fn(async (_url: string) => ({ A, default: { fromCode: A } }));
  const container = await loadContainer([app.path('services.yaml'), app.path('code.js')], {
    import: importer,
    allow: [app.root, 'node:events'],
  });
  for (const key of ['a', 'b', 'c', 'fromCode']) expect(container.resolve(key)).toBeInstanceOf(A);
  const urlOf = (name: string) => pathToFileURL(app.path(name)).href;
  expect(importer.mock.calls).toEqual([[urlOf('a b#.ts')], ['node:events'], [urlOf('code.js')]]);
});

test('the import rule comes first', async () => {
  const importer = vi.fn();
  const app = services('a: ./app.js#Thing', 'b: node:child_process#exec');
  expect(await app.problems('services.yaml', { import: importer })).toEqual([
    expect.stringMatching(/:3:6 FORBIDDEN_MODULE/),
  ]);
  expect(importer).not.toHaveBeenCalled();
});

test.each([
  ['rejects', () => Promise.reject(new SyntaxError('no transform')), 'no transform'],
  ['throws', () => JSON.parse('{'), 'JSON'],
  ['gives nothing', async () => {}, 'the "import" option gave undefined, not a module'],
])('one that %s is reported where the module is named', async (_, importer, message) => {
  expect(await services('a: ./app.js#Thing').problems('services.yaml', { import: importer })).toEqual([
    expect.stringMatching(`:2:6 INVALID_CONFIG .*importing "./app.js" failed: .*${message}`),
  ]);
});

test('anything but a function is refused', async () => {
  await expect(loadContainer('services.yaml', { import: './a.js' as any })).rejects.toThrow(
    'needs a function for "import"',
  );
});
