// All that looks wrong in an app, but may be meant.
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { classWarnings } from './classes.js';
import { idleDisposers } from './disposers.js';
import { paramsWarnings } from './params.js';
import { selectorWarnings } from './selectors.js';

export function warningsOf(app: App): Finding[] {
  return [...classWarnings(app), ...paramsWarnings(app), ...selectorWarnings(app), ...idleDisposers(app)];
}
