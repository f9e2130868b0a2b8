// All that looks wrong in an app, but may be meant.
import type { App } from '../app.js';
import type { Finding } from '../findings.js';
import { classWarnings } from './classes.js';
import { idleDisposers } from './disposers.js';
import { emptyTexts } from './empty-texts.js';
import { unknownFields } from './fields.js';
import { paramsWarnings } from './params.js';
import { rivalBindings } from './rival-bindings.js';
import { selectorWarnings } from './selectors.js';
import { unknownTags } from './tags.js';

export async function warningsOf(app: App): Promise<Finding[]> {
  return [
    ...classWarnings(app),
    ...paramsWarnings(app),
    ...selectorWarnings(app),
    ...rivalBindings(app),
    ...idleDisposers(app),
    ...unknownFields(app),
    ...unknownTags(app),
    ...(await emptyTexts(app)),
  ];
}
