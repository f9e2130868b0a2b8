// Expands `${NAME}` and `${NAME:-default}`, and remembers the values so that messages can hide them.
import { didYouMean } from '../../errors/suggest.js';
import { quote } from '../../errors/wording.js';
import type { Fault } from '../../graph/fault.js';
import { placeOf, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import { redactor } from './redact.js';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Expansion {
  /** Where a variable is unset or malformed, it stays as it is written. */
  readonly text: string;
  /** Whether it was one variable and nothing else. */
  readonly alone: boolean;
  readonly failed: boolean;
}

/** Takes the fault of an unset variable, which may matter now or only once a case is chosen. */
export type OnUnset = (fault: Fault) => void;

const REFERENCE = /\$\$\{|\$\{(?:([\p{L}_][\p{L}\p{N}_]*)(?::-((?:[^}$]|\$(?!\{))*))?\})?/gu;

export function hasVariables(value: unknown): value is string {
  return typeof value === 'string' && value.includes('${');
}

export class Variables {
  /** The keys and other names that variables spelt, each with how it is written. */
  readonly names = new Map<unknown, string>();
  /** The name of the variable behind each value that was read. */
  readonly #used = new Map<string, string>();
  #redact: ((text: string) => string) | undefined;

  constructor(
    readonly env: Environment,
    readonly problems: Problems,
  ) {}

  /** Puts `${NAME}` wherever a text shows a variable's value. */
  readonly redact = (text: string): string => (this.#redact ??= redactor(this.#used))(text);

  /** The text with its variables' values in it. Nothing is reported. */
  peek(unexpanded: string): string {
    return this.#substitute(unexpanded, () => {}).text;
  }

  expand(element: Element, key: string | undefined, onUnset?: OnUnset): Expansion {
    const { problems } = this;
    return this.#substitute(element.value as string, (name) => {
      const location = placeOf(element);
      problems.explain(location);
      if (name === undefined) {
        const text =
          'this "${" starts no variable. Write ${NAME} or ${NAME:-default}, or $${ for the text itself.';
        return problems.invalid(text, location, key);
      }
      const hint = problems.wantsSuggestions ? didYouMean(name, this.#names(name)) : '';
      const fault: Fault = {
        code: 'INVALID_CONFIG',
        text: `the variable ${quote(name)} is not set.${hint}`,
        remedy: `Set it, or give it a default: \${${name}:-default}`,
        location,
        path: key === undefined ? [] : [key],
      };
      if (onUnset) onUnset(fault);
      else problems.add(fault);
    });
  }

  /** Notes another spelling of a value, such as `7` for `007`. */
  alias(text: string, spelling: string): void {
    const name = this.#used.get(text);
    if (name !== undefined) this.#use(spelling, name);
  }

  #names(except: string): string[] {
    return Object.keys(this.env).filter((name) => name !== except && this.env[name] !== undefined);
  }

  #use(value: string, name: string): void {
    if (!value.trim() || this.#used.has(value)) return;
    this.#used.set(value, name);
    this.#redact = undefined;
  }

  #substitute(unexpanded: string, fail: (name: string | undefined) => void): Expansion {
    let [alone, failed] = [false, false];
    const text = unexpanded.replace(REFERENCE, (reference, name?: string, preset?: string) => {
      if (reference === '$${') return '${';
      alone = reference === unexpanded;
      const given = name !== undefined && Object.hasOwn(this.env, name) ? this.env[name] : undefined;
      // As in a shell, a default stands in for an empty variable too.
      if (preset !== undefined && (given ?? '') === '') return preset;
      if (given !== undefined) {
        this.#use(String(given), name!);
        return given;
      }
      failed = true;
      fail(name);
      return reference;
    });
    return { text, alone, failed };
  }
}
