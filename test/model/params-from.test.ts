// `paramsFrom` on an entry of each lifetime, on a selector in front of it, and on a `ref` in front of that.
import assert from 'node:assert/strict';
import { test } from 'vitest';
import { search } from './support/search.js';
import { timeout } from './support/settings.js';
import {
  chainDraft,
  isFromScope,
  realOf,
  paramsOf,
  resultOf,
  type Call,
  type Chain,
} from './support/sources/chain.js';
import { hasOneInstance, outcomeOf, refusalsOf, tidied } from './support/sources/expected.js';

type Real = ReturnType<typeof realOf>;

const sourcesOf = ({ entry, selector, ref }: Chain) =>
  [entry, selector, ref].flatMap((step) => step?.source ?? []);

async function ask(chain: Chain, { sites }: Real, { throughRef, scope, params }: Call) {
  const how = sourcesOf(chain).some(({ async }) => async) ? 'resolveAsync' : 'resolve';
  try {
    return await sites[scope][how](throughRef ? 'ref' : 'target', paramsOf('caller', params));
  } catch (error) {
    return error;
  }
}

/** Where no source needs a scope, `start` builds the singleton that they choose, or refuses its params. */
async function checkStart(chain: Chain, { container, built }: Real, found: Set<string>) {
  const outcomes = [false, true].map((throughRef) =>
    outcomeOf(chain, { throughRef, scope: 2, params: undefined }),
  );
  const error = await container.start().catch((error: unknown) => error);
  assert(!error || error.code === 'INVALID_PARAMS', `start failed with ${error}`);
  assert(
    !error || outcomes.some(({ codes }) => codes.includes(error.code)),
    `start had no reason for ${error}`,
  );
  if (chain.life !== 'singleton') assert(!built.length, 'start built what is not a singleton');
  if (chain.life !== 'singleton' || chain.refInChild || sourcesOf(chain).some(isFromScope)) return;
  const due = outcomes.filter(({ isNamed }) => isNamed || !chain.selector);
  if (error) return void found.add('start refused a result');
  for (const { codes, name } of due) {
    assert(!codes.length, 'start must validate bound params');
    assert(
      built.some((one) => one.name === name),
      `start left case ${name} unbuilt`,
    );
  }
  for (const { name } of built)
    assert(
      outcomes.some((one) => one.name === name),
      `start built case ${name}`,
    );
  if (chain.selector?.source?.type === 'b') found.add('start built the case that a source chose');
}

async function checkCalls(chain: Chain, real: Real, found: Set<string>) {
  const { life, calls } = chain;
  const answers = [];
  for (const call of calls)
    answers.push(chain.overlap ? ask(chain, real, call) : await ask(chain, real, call));
  const slots = new Map<string, unknown>();
  for (const [at, answer] of (await Promise.all(answers)).entries()) {
    const { codes, mayBeCaptive, name, params, sources } = outcomeOf(chain, calls[at]!);
    if (answer instanceof Error) {
      const { code } = answer as any;
      assert(
        codes.includes(code) || (mayBeCaptive && code === 'CAPTIVE_DEPENDENCY'),
        `call ${at} had no reason for ${code}: ${answer.message}`,
      );
      if (sources.length) found.add(`resolve refused with ${code}`);
      continue;
    }
    assert(!codes.length, `call ${at} should have failed with ${codes}`);
    assert.deepEqual(
      answer,
      { name, params },
      `call ${at} gave ${JSON.stringify(answer)}, not ${JSON.stringify({ name, params })}`,
    );
    const scope = life.startsWith('scoped') && calls[at]!.scope;
    const slot = JSON.stringify([life === 'transient' && at, scope, name, params.x, params.y]);
    const isShared = slots.has(slot) ? slots.get(slot) === answer : ![...slots.values()].includes(answer);
    assert(isShared, `call ${at} shares the wrong instance`);
    slots.set(slot, answer);
    for (const source of sources) {
      found
        .add(`${source.form} source`)
        .add(`${life} from ${isFromScope(source) ? 'a scope' : 'the container'}`);
      if (source.async && source.origin !== 'value' && source.origin !== 'input')
        found.add(`${life} from an async source`);
    }
    if (sources.length === 3) found.add('three sources at once');
    if (chain.refInChild && calls[at]!.throughRef && chain.ref.source?.type)
      found.add("a child chose a parent's case");
  }
  if (
    hasOneInstance(chain) &&
    !chain.selector &&
    !sourcesOf(chain).some(({ x, y }) => [x, y].includes('invalid'))
  ) {
    // `start` reads a scoped entry's source too, to validate it.
    const uses = real.built.length + (chain.starts && life === 'scoped' ? 1 : 0);
    // Each field of a record is a source of its own.
    const [source] = sourcesOf(chain);
    const due = uses * (source?.form === 'record' ? Object.keys(resultOf('', source)).length : 1);
    assert(real.reads.length <= due, `${real.reads.length} reads served ${real.built.length} instances`);
    if (real.reads.length) found.add('one read for each instance');
  }
}

async function check(chain: Chain, compile: boolean, found: Set<string>) {
  const refusals = refusalsOf(chain);
  let real;
  try {
    real = realOf(chain, compile);
  } catch (error: any) {
    if (error.code !== 'INVALID_REGISTRY') throw error;
    for (const { code } of error.problems) {
      assert(refusals.includes(code), `creation had no reason for ${code}: ${error.message}`);
      found.add(`creation refused with ${code}`);
    }
    return;
  }
  assert(!refusals.length, `creation should have reported ${refusals}`);
  assert(!real.built.length && !real.reads.length, 'creation built something');
  if (chain.starts) await checkStart(chain, real, found);
  await checkCalls(chain, real, found);
}

const SITUATIONS = [
  ...['key', 'field', 'record', 'optional', 'inline'].map((form) => `${form} source`),
  ...['transient', 'flyweight', 'scopedFlyweight', 'singleton', 'scoped'].flatMap((life) =>
    ['a scope', 'the container', 'an async source'].map((origin) => `${life} from ${origin}`),
  ),
  ...['INVALID_PARAMS', 'CAPTIVE_DEPENDENCY'].flatMap((code) => [
    `creation refused with ${code}`,
    `resolve refused with ${code}`,
  ]),
  'resolve refused with SCOPE_REQUIRED',
  'three sources at once',
  'one read for each instance',
  'start refused a result',
  'start built the case that a source chose',
  "a child chose a parent's case",
];

test(
  'params from entries lie in their layers, and choose, validate and key as given ones do',
  { timeout },
  () =>
    search(chainDraft.map(tidied), 300, SITUATIONS, async (chain) => {
      const found = new Set<string>();
      for (const compile of [false, true]) {
        try {
          await check(chain, compile, found);
        } catch (error: any) {
          throw new Error(`${error.message}\n${JSON.stringify({ compile, ...chain })}`, { cause: error });
        }
      }
      return found;
    }),
);
