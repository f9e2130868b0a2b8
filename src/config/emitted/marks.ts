// What stands in an emitted module where plain data would be ambiguous.
import { exportsOf } from '../modules/exports.js';
import type { Takes } from '../parsing/element.js';

export class Imported {
  constructor(readonly value: unknown) {}
}

export class Overlaid {
  constructor(readonly layers: readonly unknown[]) {}
}

export class OptionVariable {
  constructor(
    readonly text: string,
    readonly takes: Takes | undefined,
  ) {}
}

/**
 * Marks a module's export, which is no data. With a name, the export is looked up in a module as the loader does.
 *
 * @example
 * ({ schema: imported(Options), class: imported(commonJsModule, 'Pool') });
 */
export function imported(value: unknown, name?: string): unknown {
  return new Imported(name === undefined ? value : exportsOf(value as object).get(name)?.());
}

/**
 * Marks the params of several files, each over the one before it.
 *
 * @example
 * ({ ref: 'storage', params: overlaid({ type: 'disk' }, { type: '${STORAGE}' }) });
 */
export function overlaid(...layers: unknown[]): unknown {
  return new Overlaid(layers);
}

/**
 * Marks an option that has variables in it, with what else than text they may spell.
 *
 * @example
 * ({ flyweight: { max: variable('${MAX:-100}', 'number') } });
 */
export function variable(text: string, takes?: 'number' | 'boolean' | 'false'): unknown {
  return new OptionVariable(text, takes);
}
