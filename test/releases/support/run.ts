// Runs a program on one version of the library, and records what the program can observe.
import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { ambientNames, coreNames, declare, helpers, literal, schemas, stepsText } from './print.js';
import type { Program } from './program.js';
import type { Library } from './releases.js';

export interface Event {
  what: 'built' | 'disposed' | 'started' | 'stopped' | 'keyed';
  /** An instance's id and its constructor's arguments, or the params that a flyweight's `key` got. */
  details: unknown[];
}

export interface Outcome {
  /** The error's code, followed by the codes of its problems. */
  codes?: string[];
  result?: unknown;
  events: Event[];
}

// Making a zod schema takes longer than running a program, so all programs share these.
const sharedSchemas = new Function('z', `return [${Object.values(schemas)}];`)(z);

const makeHelpers = new Function('log', `${declare(helpers).join('\n')} return { ${Object.keys(helpers)} };`);

const parameters = [
  `{ ${[...coreNames, ...ambientNames]} }`,
  `[${Object.keys(schemas)}]`,
  `{ ${Object.keys(helpers)} }`,
];

/** An instance becomes its id, which stands for its identity. Fields are sorted, since their order is no promise. */
function snapshot(seen: any, depth = 0): unknown {
  if (typeof seen === 'function') return 'a function';
  if (typeof seen !== 'object' || seen === null) return seen ?? String(seen);
  if (typeof seen.id === 'string' && Object.keys(seen).length === 1) return seen.id;
  // No params are this deep, but the library's own objects are, and they have loops.
  if (depth === 3) return 'an object';
  if (Array.isArray(seen)) return seen.map((item) => snapshot(item, depth + 1));
  const names = Object.keys(seen).sort();
  return Object.fromEntries(names.map((name) => [name, snapshot(seen[name], depth + 1)]));
}

function codesOf(error: any): string[] {
  const problems = new Set<string>(error.problems?.map(({ code }: { code: string }) => code));
  return [error.code ?? `a raw ${error.name}`, ...[...problems].sort()];
}

/** Gives an outcome for each step, and a hole for a step whose container or scope was refused. */
export function runnerOf(program: Program) {
  const makeSteps = new Function(...parameters, `${stepsText(program)}\nreturn steps;`);

  return async (library: Library) => {
    let events: Event[] = [];
    let isCreating = false;
    const log = (what: Event['what'], ...details: unknown[]) => {
      const event = { what, details: details.map((detail) => snapshot(detail)) };
      // It is no promise how often `key` is called, or whether creation calls it.
      const isRepeat = what === 'keyed' && events.some((earlier) => literal(earlier) === literal(event));
      if (!isRepeat && !(what === 'keyed' && isCreating)) events.push(event);
    };
    const steps = makeSteps(library, sharedSchemas, makeHelpers(log));
    const made = new Set<string | undefined>([undefined]);
    const outcomes: Outcome[] = [];
    for (const [index, { on, as, registry }] of program.entries()) {
      if (!made.has(on)) continue;
      isCreating = registry !== undefined;
      const outcome: Outcome = (outcomes[index] = { events: (events = []) });
      try {
        outcome.result = snapshot(await steps[index]());
        made.add(as);
      } catch (error) {
        outcome.codes = codesOf(error);
      }
      // Work that nobody awaits, such as an eviction, belongs to the step that began it.
      await setImmediate();
    }
    return outcomes;
  };
}

/** One line, such as `built db#1({ host: 'h' }); gave db#1`. */
export function summary({ codes, result, events }: Outcome): string {
  const show = (seen: unknown) => (typeof seen === 'string' ? seen : literal(seen));
  const lines = events.map(({ what, details: [subject, ...args] }) =>
    what === 'built' ? `built ${subject}(${args.map(show).join(', ')})` : `${what} ${show(subject)}`,
  );
  const end = codes ? `threw ${codes.join(' ')}` : result === 'undefined' ? 'done' : `gave ${show(result)}`;
  return [...lines, end].join('; ');
}
