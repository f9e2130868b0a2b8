import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, root, tsc } from './project.js';

const mistakes = `
  import { consumer, field, flyweight } from 'classwright';
  import { inject, injectable, namedConstructor } from 'classwright/decorators';
  import { z } from 'zod';

  // @ts-expect-error
  @injectable({ lifetme: 'singleton' })
  export class Misspelt {}

  // @ts-expect-error
  @injectable({ schema: z.object({ id: z.number() }), lifetime: flyweight({ key: (params) => params.name }) })
  export class WrongKey {}

  @injectable({ paramsFrom: { url: field('config', 'url') } })
  export class Sourced {}

  // @ts-expect-error
  @injectable({ paramsFrom: consumer() })
  export class WrongSource {}

  @injectable({ lifetime: 'singleton', start: 'listen', stop: (server) => server.close(), eager: true })
  export class Started {}

  // @ts-expect-error
  @injectable({ stop: false })
  export class WrongHook {}

  @injectable({ via: 'open' })
  export class Private {
    @namedConstructor()
    static async open() { return new this(); }
    // @ts-expect-error
    @namedConstructor() close() {}
    // @ts-expect-error
    @inject(3) port!: number;
    private constructor() {}
  }
`;

test.each([
  ['legacy', 'legacy/parameters.ts'],
  ['standard', 'standard/members.ts'],
])('%s decorators type-check under strict, and mistakes do not', async (kind, program) => {
  const { node } = project({
    'package.json': { type: 'module' },
    'mistakes.ts': mistakes,
    'tsconfig.json': {
      extends: join(root, 'test/decorators', kind, 'tsconfig.json'),
      compilerOptions: {
        typeRoots: [join(root, 'node_modules/@types')],
        paths: {
          classwright: [join(root, 'src/index.ts')],
          'classwright/decorators': [join(root, 'src/decorators/index.ts')],
        },
      },
      include: [
        'mistakes.ts',
        ...['legacy/portable.ts', program].map((file) => join(root, 'test/decorators', file)),
      ],
    },
  });
  expect(await node(tsc).catch((error) => error.stdout || error.message)).toBe('');
});
