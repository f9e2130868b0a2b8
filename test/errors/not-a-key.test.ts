// A marker or a definition that stands where a key should is named as what it is.
import * as classwright from 'classwright';
import { current } from 'classwright/ambient';
import { expect, test } from 'vitest';
import { Spy } from '../support/classes.js';
import { problem, rejected, shown, thrown } from '../support/errors.js';

const { all, consumer, createContainer, definePlugin, factory, field, flyweight, input, lazy } = classwright;
const { nested, optional, param, provide, ref, scopes, select, value } = classwright;

const IN_DEPS = '\nA marker belongs in "deps".';
const BUILD = '\nRegister it, or pass it to build() if it is transient.';
const REGISTER = '\nRegister it, and ask for its key.';
const container = createContainer({ n: value(1, { tags: ['t'] }) });

test.each([
  ['the marker optional()', optional('n'), `${IN_DEPS} Here, use has(key) and resolve(key).`],
  ['the marker all()', all('t'), `${IN_DEPS} Here, use resolveAll(tag).`],
  ['the marker lazy()', lazy('n'), `${IN_DEPS} Here, use resolver(key).`],
  ['the marker scopes()', scopes(), IN_DEPS],
  ['the marker param()', param('x'), IN_DEPS],
  ['the marker nested()', nested('x', 'n'), IN_DEPS],
  ['the marker field()', field('n', 'x'), IN_DEPS],
  ['the marker consumer()', consumer(), IN_DEPS],
  ['the marker current()', current('n'), IN_DEPS],
  ['the definition provide()', provide(Spy), BUILD],
  ['the definition factory()', factory(() => 1), BUILD],
  ['the definition ref()', ref('n'), BUILD],
  ['the definition select()', select({ cases: {} }), BUILD],
  ['the definition value()', value('secret'), REGISTER],
  ['the definition input()', input(), REGISTER],
  ['the lifetime flyweight()', flyweight(), ''],
  ['a plugin', definePlugin({ name: 'p' }), ''],
])('%s', async (what, given, remedy) => {
  const errors = [
    ...['resolve', 'resolver', 'validate', 'cache'].map((method) => thrown(() => container[method](given))),
    await rejected(container.resolveAsync(given)),
    thrown(() => container.extend({}).createScope().resolve(given)),
  ];
  for (const error of errors) expect(shown(error)).toBe(`UNKNOWN_KEY: ${what} is not a key.${remedy}`);
  expect(thrown(() => container.resolveAll(given)).message).toBe(`a tag is a name, not ${what}.`);
  expect(problem({ a: ref(given) }).message).toBe(
    `the target of "a" can't be used. It is ${what}, not a key.`,
  );
});

test('build() takes each definition that it is advised for', () => {
  const definitions = [factory(() => 1), ref('n'), select({ default: 'a', cases: { a: ref('n') } })];
  expect(definitions.map((definition) => container.build(definition))).toEqual([1, 1, 1]);
  expect(container.build(provide(Spy))).toBeInstanceOf(Spy);
});

test('an error for an unknown key has only the documented members', () => {
  expect(Object.keys(thrown(() => container.resolve('nn')))).toEqual(['code', 'path']);
  expect(Object.keys(problem({ a: ref('b') }))).toEqual(['code', 'path']);
});
