// Expands variables, and remembers their values so that messages can hide them.
import { didYouMean } from '../../errors/suggest.js';
import { quote } from '../../errors/wording.js';
import type { Fault } from '../../graph/fault.js';
import { placeOf, type Element } from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import { redactor } from './redact.js';
import { hasVariables, piecesOf, whyMalformed, type Piece } from './syntax.js';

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

export class Variables {
  /** The keys and other names that variables spelt, each with how it is written. */
  readonly names = new Map<unknown, string>();
  /** The name of the variable behind each value that was read. */
  readonly #used = new Map<string, string>();
  #redact: ((text: string) => string) | undefined;

  /** @param allowsUnset whether an unset variable is passed over, along with what is said of its value */
  constructor(
    readonly env: Environment,
    readonly problems: Problems,
    readonly allowsUnset = false,
  ) {}

  /** Puts `${NAME}` wherever a text shows a variable's value. */
  readonly redact = (text: string): string => (this.#redact ??= redactor(this.#used))(text);

  /** The text with its variables' values in it. Nothing is reported. */
  preview(unexpanded: string): string {
    return this.#join(piecesOf(unexpanded), () => {});
  }

  /** Whether it is `${NAME:-}` alone, and the variable gives nothing. */
  isBlank({ value }: Element): boolean {
    if (!hasVariables(value)) return false;
    let pieces: readonly Piece[] = piecesOf(value);
    for (let [piece] = pieces; pieces.length === 1; [piece] = pieces) {
      if (typeof piece !== 'object' || !piece.preset || this.#valueOf(piece.name!)) return false;
      pieces = piece.preset;
    }
    return !pieces.length;
  }

  /** @param isNeeded whether it must be set even where unset variables are allowed */
  expand(element: Element, key: string | undefined, onUnset?: OnUnset, isNeeded = false): Expansion {
    const { problems } = this;
    const pieces = piecesOf(element.value as string);
    const alone = pieces.length === 1 && typeof pieces[0] !== 'string';
    const mistake = whyMalformed(pieces);
    if (mistake) problems.invalid(mistake, placeOf(element), key);
    let failed = mistake !== undefined;
    const text = this.#join(pieces, (names) => {
      failed = true;
      if (this.allowsUnset && !isNeeded) return;
      const fault = {
        ...this.#unset(names, alone),
        location: placeOf(element),
        path: key === undefined ? [] : [key],
      };
      if (onUnset) onUnset(fault);
      else problems.add(fault);
    });
    if (failed || (this.allowsUnset && this.isBlank(element))) problems.explain(placeOf(element));
    return { text, alone, failed };
  }

  /** Notes another spelling of a value, such as `7` for `007`. */
  alias(text: string, spelling: string): void {
    const name = this.#used.get(text);
    if (name !== undefined) this.#use(spelling, name);
  }

  /** @param names the variable, and then those whose default it is */
  #unset([name, ...outer]: readonly string[], alone: boolean): Fault {
    const others = Object.keys(this.env).filter((one) => one !== name && this.env[one] !== undefined);
    const hint = this.problems.wantsSuggestions ? didYouMean(name, others) : '';
    const nor = outer.map((one) => `, nor is ${quote(one)}`).join('');
    const mayBeText = !alone || name !== name!.toUpperCase();
    const escape = mayBeText ? `\nFor the text itself, write $\${${name}}` : '';
    return {
      code: 'INVALID_CONFIG',
      text: `the variable ${quote(name)} is not set${nor}.${hint}`,
      remedy: `Set it, or give it a default: \${${name}:-default}${escape}`,
    };
  }

  #valueOf(name: string): string | undefined {
    const given: unknown = Object.hasOwn(this.env, name) ? this.env[name] : undefined;
    return given === undefined || given === null ? undefined : String(given);
  }

  #use(value: string, name: string): void {
    if (!value.trim() || this.#used.has(value)) return;
    this.#used.set(value, name);
    this.#redact = undefined;
  }

  #join(pieces: readonly Piece[], onUnset: (names: readonly string[]) => void): string {
    const texts = pieces.map((piece) => {
      if (typeof piece === 'string') return piece;
      const { name, preset, written } = piece;
      if (name === undefined) return written;
      const given = this.#valueOf(name);
      // As in a shell, a default stands in for an empty variable too.
      if (preset && !given) return this.#join(preset, (names) => onUnset([...names, name]));
      if (given === undefined) onUnset([name]);
      else this.#use(given, name);
      return given ?? written;
    });
    return texts.join('');
  }
}
