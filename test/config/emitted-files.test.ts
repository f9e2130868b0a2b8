// The registration files that are kept in the repository. Those that tests write are compared in `project.ts`.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { value } from 'classwright';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/temporary.js';
import { ROOT } from './project.js';
import { emitForComparison } from './same-when-emitted.js';

/** These don't load: one is broken on purpose, and the others are parts of a file that does. */
const NOT_WHOLE = /broken\.yaml$|version-1\/parts\//;

const files = ['examples', 'test/cli/fixtures', 'test/config/fixtures']
  .flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`),
  )
  .filter((path) => /\.(ya?ml|jsonc)$/.test(path) && !path.includes('node_modules') && !NOT_WHOLE.test(path));

test('there are files to compare', () => expect(files).toContain('examples/file-service/services.yaml'));

test.each(files)('%s gives the same graph and the same objects when it is emitted', async (path) => {
  const folder = temporaryFolder();
  const env = {
    ...{ ANN_TOKEN: 'a'.repeat(16), BOB_TOKEN: 'b'.repeat(16), CYD_TOKEN: 'c'.repeat(16) },
    ...{ FILES_ROOT: folder, DATA_FOLDER: folder },
    ...{ USER_NAME: 'Ada', DATABASE_URL: 'postgres://db', OLD_HOST: 'db', HOME_COUNTRY: 'NL' },
  };
  const compare = await emitForComparison(
    [join(ROOT, path)],
    { env, registry: { fromCode: value('code') } },
    folder,
  );
  await compare!();
});
