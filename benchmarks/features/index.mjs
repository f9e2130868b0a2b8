/**
 * A row for each feature that a resolve can meet. Both sides of a row validate a small schema and use the
 * feature. To time another feature, add a row to the file of its topic:
 *
 * - `registry(library)` and, if need be, `options(library)` make the row's container.
 * - `ours(container, library)` and `hand()` each return an operation, `(input, keep) => result`. An operation that
 *   must return a disposal passes its result to `keep`. With `awaited`, what it returns is awaited.
 * - `check(run, input)` verifies either side: see checks.mjs.
 * - `inputs` are given in turn, and their number is a power of two. The schema must refuse `invalid`.
 * - `afterBaseline` marks a feature that the baseline commit lacks, so that it sits the row out.
 * - `limit` is the most that ours may take, as a multiple of the hand-written time.
 */
import { rows as construction } from './construction.mjs';
import { rows as containers } from './containers.mjs';
import { rows as deps } from './deps.mjs';
import { rows as flyweights } from './flyweights.mjs';
import { rows as markers } from './markers.mjs';
import { rows as params } from './params.mjs';
import { rows as scopes } from './scopes.mjs';
import { rows as selection } from './selection.mjs';
import { rows as sources } from './sources.mjs';
import { sizes } from './subjects.mjs';

const topics = { params, sources, deps, markers, construction, selection, flyweights, scopes, containers };

export const features = Object.entries(topics).flatMap(([topic, rows]) =>
  rows.map(({ inputs = sizes, ...row }) => ({
    topic,
    inputs,
    invalid: { ...inputs[0], width: -1 },
    limit: 4,
    ...row,
  })),
);
