// `classwright types`: writes TypeScript declarations for the entries.
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { EntryTypes } from '../types/entries.js';
import { block, Source, type Members } from '../types/source.js';

/** @param beside a file in the folder where the types will be saved */
export function types(app: App, beside: string): Result {
  const source = new Source(beside);
  const entries = new EntryTypes(app, source);
  const members = app.graph.keys().flatMap((key): Members => {
    const type = typeof key === 'string' && entries.ofEntry(key);
    return type ? [[key, type]] : [];
  });
  const text = source.around(`export interface Services ${block(members)}`);
  return { data: { source: text }, text: () => text };
}
