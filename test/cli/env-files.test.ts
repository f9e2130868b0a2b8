import { describe, expect, test } from 'vitest';
import { spawningProject } from './support.js';

const TEXT =
  'A=1\n   \nMODE=live\n  # a comment\nexport QUOTED="é #1\\n_95_" # another\nGRÖSSE=\x1b2\nconstructor=3\n';
const VALUES = { A: '1', MODE: 'live', QUOTED: 'é #1\n_95_', GRÖSSE: '\x1b2', constructor: '3' };

const saved = {
  'utf-8.env': TEXT,
  'windows.env': `\ufeff${TEXT.replaceAll('\n', '\r\n')}`,
  'utf-16le.env': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
  'utf-16be.env': Buffer.from(TEXT, 'utf16le').swap16(),
};

const app = spawningProject({
  ...saved,
  'legacy.env': Buffer.from('A=1\nPASSWORD=hunteré\n', 'latin1'),
  'echo.js': 'console.log(JSON.stringify(process.env));\nexport default {};\n',
});

describe.concurrent('--env-file', () => {
  test.each(Object.keys(saved))('reads all of %s, and says nothing', async (file) => {
    const { stdout, stderr } = await app.run(['check', 'echo.js', '--env-file', file]);
    expect(stdout).toBe('No problems in 0 keys.\n');
    expect(JSON.parse(stderr)).toMatchObject(VALUES);
  });

  test('refuses a legacy code page, and shows none of its text', async () => {
    expect(await app.run(['check', 'echo.js', '--env-file', 'legacy.env'])).toEqual({
      stdout: '',
      stderr: expect.stringMatching(
        /^legacy.env:2:16: error INVALID_CONFIG: [^\n]* legacy code page.*\n\n1 problem\n$/,
      ),
      code: 1,
    });
  });
});
