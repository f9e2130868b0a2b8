// `classwright types`: writes TypeScript declarations for the entries.
import type { App } from '../app.js';
import type { Result } from '../command.js';
import type { ExportedContainer } from '../container-module.js';
import { servicesType } from '../types/entries.js';
import { ModuleText } from '../types/module-text.js';

/** @param beside a file in the folder where the types will be saved */
export function types(app: App, beside: string): Result {
  const output = new ModuleText(beside, 'types');
  const text = output.around(app.container ? typeWithin(app.container, output) : servicesType(app, output));
  return { data: { source: text }, text: () => text };
}

/** A container from code has the type already. */
function typeWithin({ origin }: ExportedContainer, output: ModuleText): string {
  const pattern = output.library('Container', 'infer Entries');
  return `export type Services = ${output.typeOf(origin)} extends ${pattern} ? Entries : never;`;
}
