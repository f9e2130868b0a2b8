import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';

const cwd = fileURLToPath(new URL('.', import.meta.url));
const node = (...args: string[]) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

beforeAll(() => void node('bundle.js'));

async function serve(env: Record<string, string>) {
  const child = spawn(process.execPath, ['serve.js'], { cwd, env: { PORT: '0', ...env } });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill();
    await closed;
  });

  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const prints = (pattern: RegExp) =>
    vi.waitFor(() => pattern.exec(output) ?? expect.fail(`No ${pattern} in: ${output}`), { timeout: 60_000 });
  const [url] = await prints(/http:\/\/127\.0\.0\.1:\d+/);

  async function quote(query: string) {
    const response = await fetch(`${url}/quote?${query}`);
    return { status: response.status, body: await response.text() };
  }
  return { quote, prints };
}

test('services.ts is what emit writes from services.yaml', () => {
  const printed = node('../../dist/cli.js', 'emit', 'services.yaml', '--out', 'services.ts', '--check');
  expect(printed).toContain('up to date');
});

test('each request is quoted for its own destination', async () => {
  const { quote } = await serve({ HOME_COUNTRY: 'NL' });
  expect(await Promise.all([quote('to=NL&kg=2'), quote('to=DE&kg=2')])).toEqual([
    { status: 200, body: '{"from":"NL","to":"NL","kg":2,"cents":490}' },
    { status: 200, body: '{"from":"NL","to":"DE","kg":2,"cents":980}' },
  ]);
});

test('variables choose the tariff and its price, in the same bundle', async () => {
  const { quote } = await serve({ HOME_COUNTRY: 'DE', TARIFF: 'weight', CENTS_PER_KG: '200' });
  expect((await quote('to=DE&kg=2.5')).body).toBe('{"from":"DE","to":"DE","kg":2.5,"cents":600}');
});

test('a bad query is refused, with the field at fault', async () => {
  const { quote } = await serve({ HOME_COUNTRY: 'NL' });
  expect(await quote('to=Germany&kg=2')).toEqual({ status: 400, body: expect.stringContaining('country') });
  expect(await quote('to=DE&kg=heavy')).toEqual({ status: 400, body: expect.stringContaining('weight') });
});

test('a missing variable is logged with its place in services.yaml', async () => {
  const { quote, prints } = await serve({});
  expect((await quote('to=DE&kg=2')).status).toBe(500);
  await prints(/"HOME_COUNTRY" is not set\.\n +at services\.yaml:25:21/);
});
