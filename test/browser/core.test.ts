import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { chromium, type Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

function findChromium(): string {
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM to its executable.');
  return found;
}

const server = express()
  .use('/dist', express.static(here('../../dist')))
  .use('/browser', express.static(here('.')))
  .get('/:policy', (request, response) => {
    if (request.params.policy === 'strict') response.set('Content-Security-Policy', "default-src 'self'");
    response.send('<!doctype html><body><script type="module" src="/browser/page.js"></script>');
  })
  .listen(0, '127.0.0.1');
const listening = once(server, 'listening');
let browser: Browser | undefined;

beforeAll(async () => {
  if (!existsSync(here('../../dist/index.js'))) throw new Error('dist/ is missing. Run "npm run build".');
  await listening;
  // Playwright itself turns off background networking, component updates and sync.
  browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });
});

afterAll(async () => {
  await browser?.close();
  server.close();
});

/** The page's own script does the work, since code that Playwright evaluates is exempt from the policy. */
async function visit(policy: 'none' | 'strict', options: object) {
  const page = await browser!.newPage();
  onTestFinished(() => page.close());
  const crashed = new Promise<never>((_, reject) => page.on('pageerror', reject));
  const query = new URLSearchParams({ options: JSON.stringify(options) });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/${policy}?${query}`;
  const report = page.goto(url).then(() => page.locator('output').innerText());
  return JSON.parse(await Promise.race([report, crashed]));
}

const results = {
  area: '4 cm2',
  sameColor: true,
  failures: [
    { code: 'CONSTRUCTION_FAILED', path: ['shape'] },
    { code: 'UNKNOWN_CASE', path: ['shape'] },
  ],
  closed: [['Ada', 'Bo'], 'database'],
};

describe.each([{}, { compile: true }])('with the options %j', (options) => {
  test('a page with no policy runs generated code', async () => {
    expect(await visit('none', options)).toMatchObject({
      results,
      generation: { refused: 0 },
      builtByGeneratedCode: true,
    });
  });

  test('a policy without unsafe-eval refuses one attempt, and the results are the same', async () => {
    expect(await visit('strict', options)).toEqual({
      results,
      generation: { allowed: 0, refused: 1 },
      builtByGeneratedCode: false,
    });
  });
});

test('compile: false gives the policy nothing to report', async () => {
  expect(await visit('strict', { compile: false })).toEqual({
    results,
    generation: { allowed: 0, refused: 0 },
    builtByGeneratedCode: false,
  });
});
