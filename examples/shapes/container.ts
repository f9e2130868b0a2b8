import * as classwright from 'classwright';
import { pentagons } from './pentagon-plugin/index.js';
import { registry } from './registry.js';

export const container = classwright.createContainer(registry, {
  strict: true,
  plugins: [pentagons(classwright)],
});
