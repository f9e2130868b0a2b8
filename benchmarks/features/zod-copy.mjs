/**
 * Once zod's shared code has met about five object schemas, V8 stops inlining it and every parse takes three
 * times as long. That would pad both sides of every row and hide the container's share. So each file that
 * makes schemas loads a copy of zod for itself.
 *
 * Schemas with the same fields in the same order generate the same source, which V8 shares even between
 * copies. So no other schema lists its fields as `Size` does.
 */
import { createRequire } from 'node:module';
import { dirname, sep } from 'node:path';

const require = createRequire(import.meta.url);
const folder = dirname(require.resolve('zod/package.json')) + sep;

export function copyOfZod() {
  for (const file of Object.keys(require.cache)) if (file.startsWith(folder)) delete require.cache[file];
  const { z } = require('zod');
  const length = z.number().positive();
  return { z, length };
}
