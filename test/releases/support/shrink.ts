// The programs that are one cut smaller than a given one.
import { withoutStep, type Definition, type Program } from './program.js';

/** Without one of these, a step or a definition can't be written. */
const required = new Set(['call', 'on', 'as', 'registry', 'key', 'to', 'cases', 'data']);

function* smallerData(data: any, isParams = false): Generator<unknown> {
  if (typeof data !== 'object') return;
  const names = Object.keys(data);
  const isList = Array.isArray(data);
  const { kind, cases, fallback, to } = (isParams ? {} : data) as Partial<Definition>;
  if (kind === 'select') yield* [...Object.values(cases!), ...(fallback ? [fallback] : [])];
  if (kind && kind !== 'class' && (to || cases || (kind === 'factory' && !data.data)))
    yield { kind: 'class' };

  for (const name of names) {
    if (!isParams && (required.has(name) || name === 'kind')) continue;
    const { [name]: _, ...rest } = data;
    yield isList ? Object.values(rest) : rest;
  }
  for (const name of names) {
    for (const part of smallerData(data[name], isParams || ['params', 'data', 'inputs'].includes(name))) {
      yield isList ? data.with(Number(name), part) : { ...data, [name]: part };
    }
  }
}

/** Takes out an entry, and points all that named it at its target. */
function* withoutRefs(program: Program): Generator<Program> {
  for (const [key, { kind, to }] of program.flatMap(({ registry }) => Object.entries(registry ?? {}))) {
    if (kind !== 'ref') continue;
    yield JSON.parse(JSON.stringify(program), (name, part) =>
      name === key ? undefined : part === key ? to : part,
    );
  }
}

export function* smaller(program: Program): Generator<Program> {
  for (let index = program.length - 1; index > 0; index--) yield withoutStep(program, index);
  for (const [index, step] of program.entries()) {
    if (step.call === 'resolveAsync') yield program.with(index, { ...step, call: 'resolve' });
    if (step.on && step.on !== 'app' && !step.ambient) yield program.with(index, { ...step, on: 'app' });
    for (const part of smallerData(step)) yield program.with(index, part as typeof step);
  }
  yield* withoutRefs(program);
}
