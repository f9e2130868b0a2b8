// `classwright schema`: prints JSON Schema for registration files, or for one key's params.
import { fileSchema, formatSchema } from '../../config/json-schema/file.js';
import { entryFor, paramsSchema } from '../../config/json-schema/index.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { toJson } from '../text.js';

export function schema(app?: App, key?: string): Result {
  const data = !app
    ? formatSchema()
    : key === undefined
      ? fileSchema(app)
      : paramsSchema(entryFor(app.graph, key));
  return { data, text: () => toJson(data) };
}
