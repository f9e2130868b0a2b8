// Makes a function from text that holds only our own words and numbered names. Classes, keys and values
// come in as arguments, so users' text is never code.

let serial = 0;

export class Generator {
  readonly #constants = new Map<unknown, string>();
  #variables = 0;
  #functions = '';

  /** The name of `value` in the generated code. */
  protected name(value: unknown): string {
    // A `Map` treats 0 and -0 as one key.
    if (Object.is(value, -0)) return '-0';
    if (!this.#constants.has(value)) this.#constants.set(value, `c${this.#constants.size}`);
    return this.#constants.get(value)!;
  }

  /** A call of one of the library's functions. */
  protected call(helper: (...args: never[]) => unknown, ...args: string[]): string {
    return `${this.name(helper)}(${args})`;
  }

  /** A name that the code hasn't used yet. */
  protected variable(): string {
    return `v${this.#variables++}`;
  }

  /** Adds a function beside the main one, and returns its name. It sees the constants, but no variables. */
  protected function(parameters: string, body: string): string {
    const name = this.variable();
    this.#functions += `function ${name}(${parameters}){${body}}`;
    return name;
  }

  /** Throws where code generation is forbidden. */
  generate<F>(parameters: string, body: string): F {
    // V8 shares type feedback between functions with the same text, so each gets a serial number.
    const text = `"use strict";const[${[...this.#constants.values()].join()}]=$;${this.#functions}return function build${++serial}(${parameters}){${body}}`;
    return (new Function('$', text) as (values: unknown[]) => F)([...this.#constants.keys()]);
  }
}
