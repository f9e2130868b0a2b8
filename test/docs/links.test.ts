import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { headingsOf, linksOf, pages, read, root } from './pages.js';

const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

function leadsSomewhere(page: string, target: string) {
  const [path, anchor] = target.split('#');
  const file = path ? join(dirname(page), path) : page;
  return existsSync(join(root, file)) && (!anchor || headingsOf(file).map(anchorOf).includes(anchor));
}

test.each(pages)('the relative links of %s lead to files and headings', (page) => {
  const relative = linksOf(page).filter(({ target }) => !/^[a-z]+:/.test(target));
  expect(relative.filter(({ target }) => !leadsSomewhere(page, target))).toEqual([]);
});

test('the README links every page', () => {
  const targets = linksOf('README.md').map(({ target }) => target);
  expect(pages.filter((page) => page !== 'README.md' && !targets.includes(page))).toEqual([]);
});

test('the errors page has a section for each code, and for no other', () => {
  const codes = Array.from(read('src/errors/container-error.ts').matchAll(/\| '(\w+)'/g), ([, code]) => code);
  const sections = headingsOf('docs/errors.md').filter((heading) => /^[A-Z_]+$/.test(heading));
  expect(codes).toContain('CYCLE');
  expect(sections.sort()).toEqual(codes.sort());
});

test('each test that the guarantees cite is in the file that they link', () => {
  const cited = linksOf('docs/guarantees.md').filter(({ target }) => target.endsWith('.test.ts'));
  expect(cited).not.toEqual([]);
  expect(cited.filter(({ text, target }) => !read(join('docs', target)).includes(text))).toEqual([]);
});
