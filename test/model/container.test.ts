// Random registries and scripts, played on both engines and judged by a model that shares no code with src/.
// support/*-rules.ts list what is checked. An entry that nothing uses must also change nothing in the log.
import fc from 'fast-check';
import { test } from 'vitest';
import { registryDraft, script, unusedEntry } from './support/arbitraries.js';
import { check } from './support/check.js';
import { specsOf } from './support/from-draft.js';
import { SITUATIONS, situationsIn } from './support/reached.js';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';

/** It costs a third play of the script, so only half the cases have one. */
const sometimesUnused = fc.option(unusedEntry, { freq: 2, nil: undefined });

test('any registry and any interleaving behave as the model says', { timeout }, () =>
  search(fc.tuple(registryDraft, script, sometimesUnused), 500, SITUATIONS, async ([draft, script, unused]) =>
    situationsIn(await check(specsOf(draft), script, unused)),
  ),
);
