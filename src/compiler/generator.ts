import type { Runtime } from '../lifetimes/state.js';

let serial = 0;

/**
 * Makes a function from source that holds only our own words and numbered names. Classes, keys and values
 * come in as arguments, so users' text is never code.
 */
export class Generator {
  readonly #constants = new Map<unknown, string>();

  /** Statements that run once, before the function is made. */
  preamble = '';

  /** What the source calls `value`. */
  name(value: unknown): string {
    // A `Map` takes 0 and -0 for one key.
    if (Object.is(value, -0)) return '-0';
    if (!this.#constants.has(value)) this.#constants.set(value, `c${this.#constants.size}`);
    return this.#constants.get(value)!;
  }

  /** `undefined` where code generation is forbidden. */
  generate<F>(parameters: string, body: string, helpers: object, runtime: Runtime): F | undefined {
    const names = [...Object.keys(helpers), ...this.#constants.values()];
    // Functions with the same source share their type feedback, hence the serial number.
    const source = `"use strict";const[${names.join()}]=$;${this.preamble}return function build${++serial}(${parameters}){${body}}`;
    try {
      const make = new Function('$', source) as (values: unknown[]) => F;
      return make([...(Object.values(helpers) as unknown[]), ...this.#constants.keys()]);
    } catch (error) {
      if (error instanceof SyntaxError) throw error;
      // Asking again would only repeat a policy report.
      if (!(error instanceof RangeError)) runtime.generates = false;
      return undefined;
    }
  }
}
