// Runs one program on a release and on the subject, and sorts out where they differ.
import { containerOf, withoutStep, type Program, type Step } from './program.js';
import type { Library } from './releases.js';
import { runnerOf, summary, type Event, type Outcome } from './run.js';

/**
 * | kind | the subject |
 * |---|---|
 * | `accepted` | accepts what the release refused, which is no break |
 * | `refused` | refuses what the release accepted |
 * | `code` | refuses with another code |
 * | `instances` | calls other constructors, or gives another instance |
 * | `arguments` | calls the same constructors with other arguments |
 * | `key` | gives other params to a flyweight's `key` |
 * | `order` | disposes, starts or stops other instances, or does anything in another order |
 */
export type Kind = 'accepted' | 'refused' | 'code' | 'instances' | 'arguments' | 'key' | 'order';

export interface Difference {
  kind: Kind;
  /** The program up to and including the step that differs. All earlier steps agree. */
  program: Program;
  step: Step;
  /** The outcomes of those earlier steps. */
  earlier: Outcome[];
  before: Outcome;
  after: Outcome;
}

export const eventsOf = ({ events }: Outcome, what: Event['what']) =>
  events.filter((event) => event.what === what).map(({ details }) => details);

function kindOf(before: Outcome, after: Outcome): Kind {
  const differ = (part: (outcome: Outcome) => unknown) =>
    JSON.stringify(part(before)) !== JSON.stringify(part(after));
  if (differ(({ codes }) => codes)) {
    if (!before.codes) return 'refused';
    // A registry with fewer problems is accepted in part.
    return !after.codes || after.codes.every((code) => before.codes!.includes(code)) ? 'accepted' : 'code';
  }
  if (differ((outcome) => [outcome.result, eventsOf(outcome, 'built').map(([id]) => id)])) return 'instances';
  if (differ((outcome) => eventsOf(outcome, 'built'))) return 'arguments';
  return differ((outcome) => eventsOf(outcome, 'keyed')) ? 'key' : 'order';
}

async function acceptsLastParams(library: Library, program: Program) {
  const { on, key, params } = program.at(-1)!;
  if (!key) return false;
  const validation: Step = { call: 'validate', on: containerOf(program, on!), key, params };
  const outcomes = await runnerOf(program.with(-1, validation))(library);
  return JSON.stringify(outcomes.at(-1)!.result) === '[]';
}

/**
 * After a step that differs, the two containers are in different states, and every later step is in doubt. So
 * that step is taken out and the rest is run again, until all steps agree: no difference hides another.
 */
export async function compare(whole: Program, release: Library, subject: Library) {
  const differences: Difference[] = [];
  let outcomes: Outcome[] | undefined;
  for (let program = whole; program.length;) {
    const run = runnerOf(program);
    const [old, now] = [await run(release), await run(subject)];
    outcomes ??= old;
    const index = old.findIndex((before, at) => JSON.stringify(before) !== JSON.stringify(now[at]));
    if (index < 0) break;
    const [before, after] = [old[index]!, now[index]!];
    const upTo = program.slice(0, index + 1);
    let kind = kindOf(before, after);
    // With params that it now accepts, a resolve may go on to fail for another reason, such as a missing scope.
    const gotFurther = kind === 'code' && before.codes![0] === 'INVALID_PARAMS';
    if (gotFurther && (await acceptsLastParams(subject, upTo))) kind = 'accepted';
    differences.push({
      kind,
      program: upTo,
      step: upTo[index]!,
      earlier: old.slice(0, index),
      before,
      after,
    });
    program = withoutStep(program, index);
  }
  return { differences, outcomes: outcomes! };
}

export const describe = ({ kind, before, after }: Difference) =>
  `// The last step differs (${kind}).\n// before: ${summary(before)}\n// after:  ${summary(after)}`;
