// `classwright types`: writes TypeScript declarations for the entries.
import type { App } from '../app.js';
import type { Result } from '../command.js';
import type { ExportedContainer } from '../container-module.js';
import { servicesType } from '../types/entries.js';
import { ModuleText } from '../types/module-text.js';

/** @param beside a file in the folder where the types will be saved */
export function types(app: App, beside: string): Result {
  const source = new ModuleText(beside, 'types');
  const text = source.around(app.container ? typeWithin(app.container, source) : servicesType(app, source));
  return { data: { source: text }, text: () => text };
}

/** A container from code has the type already. */
function typeWithin({ origin }: ExportedContainer, source: ModuleText): string {
  const pattern = source.library('Container', 'infer Entries');
  return `export type Services = ${source.typeOf(origin)} extends ${pattern} ? Entries : never;`;
}
