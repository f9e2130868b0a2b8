import { describe, expect, test } from 'vitest';
import { project, thrownBy, yaml } from './project.js';

describe('strict', () => {
  const app = project({
    'loose.yaml': yaml('a: ./app.js#Failing'),
    'on.yaml': 'strict: true\n',
    'off.yaml': "strict: '${STRICT:-false}'\n",
  });
  const refusal = [expect.stringMatching(/^loose.yaml:2:3 INVALID_DEFINITION .* has no "deps"/)];

  test('is an option or a key of any file', async () => {
    expect(await app.problems('loose.yaml', { strict: true })).toEqual(refusal);
    expect(await app.problems(['on.yaml', 'loose.yaml'])).toEqual(refusal);
  });

  test('a later file wins, and the option wins over all', async () => {
    await app.load(['on.yaml', 'loose.yaml', 'off.yaml']);
    await app.load(['on.yaml', 'loose.yaml'], { strict: false });
    expect(await app.problems(['loose.yaml', 'off.yaml'], { strict: true })).toEqual(refusal);
  });

  test('a child inherits it', async () => {
    const container = await app.load('on.yaml');
    class Needy {
      constructor(readonly dep: unknown) {}
    }
    expect(thrownBy(() => container.extend({ needy: Needy })).message).toContain('has no "deps"');
  });

  test('the option must be a flag', async () => {
    expect(await app.problems('on.yaml', { strict: 'yes' as any })).toEqual([
      expect.stringContaining('must be true or false'),
    ]);
  });
});
