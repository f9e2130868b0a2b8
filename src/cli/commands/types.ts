// `classwright types`: writes TypeScript declarations for the entries.
import type { App } from '../app.js';
import type { Result } from '../command.js';
import type { ExportedContainer } from '../container-module.js';
import { servicesType } from '../types/entries.js';
import { Source } from '../types/source.js';

/** @param beside a file in the folder where the types will be saved */
export function types(app: App, beside: string): Result {
  const source = new Source(beside, 'types');
  const text = source.around(app.container ? typeWithin(app.container, source) : servicesType(app, source));
  return { data: { source: text }, text: () => text };
}

/** A container from code has the type already. */
function typeWithin({ origin }: ExportedContainer, source: Source): string {
  const pattern = source.library('Container', 'infer Entries');
  return `export type Services = ${source.typeOf(origin)} extends ${pattern} ? Entries : never;`;
}
