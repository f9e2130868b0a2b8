// Builds each release before the test files start, so that no two of them build the same one.
import { buildOf, releases } from './releases.js';

export function setup() {
  for (const { commit } of releases) buildOf(commit);
}
