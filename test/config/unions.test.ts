import { expect, test } from 'vitest';
import { project, yaml } from './project.js';

const schema = `
import { z } from 'zod/v3';
export default z.object({ log: z.union([z.boolean(), z.object({ level: z.enum(['info']) })]) });
`;

test.each(['transient', 'singleton'])(
  "a union's bad field in a %s is one problem that names the field, and hides the variable's value",
  async (lifetime) => {
    const app = project({
      'schema.js': schema,
      'services.yaml': yaml(
        `a: { class: ./app.js#Thing, schema: ./schema.js, lifetime: ${lifetime}, params: { log: { level: "\${LEVEL}" } } }`,
      ),
    });
    const error = await app.failure('services.yaml', { env: { LEVEL: 'hunter2' } });
    expect(error.problems!.map(({ issues }) => issues)).toEqual([
      [{ path: 'log', message: "level: Invalid enum value. Expected 'info', received '${LEVEL}'" }],
    ]);
    expect(error.message).not.toContain('hunter2');
  },
);
