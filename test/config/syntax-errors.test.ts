import { expect, test } from 'vitest';
import { project, services, yaml } from './project.js';

/** Each problem's line and code, or `syntax`. */
const brief = (problems: string[]) =>
  problems.map((text) => {
    const [, line, code] = /:(\d+):\d+ (\w+)/.exec(text)!;
    return `${line} ${/not valid|no anchor/.test(text) ? 'syntax' : code}`;
  });

test('each broken YAML entry is reported once, and the sound ones are checked', async () => {
  const app = services(
    'a: { class: ./app.js#Thing, params: { url: ${URL} } }',
    'b: @scope/name',
    'c:',
    '  class: ./app.js#Cloud',
    '  via: "connect\\q"',
    'd: { class: ./app.js#Thing, deps: [a, b, c.connect, nowhere] }',
    'e: { value: *nothing }',
    'f: ./app.js#Thign',
  );
  expect(brief(await app.problems())).toEqual([
    '2 syntax',
    '3 syntax',
    '6 syntax',
    '7 UNKNOWN_KEY',
    '8 syntax',
    '9 INVALID_CONFIG',
  ]);
});

test('so is each broken JSON entry', async () => {
  const text = `{
  "services": {
    "a": {
      "class": "./app.js#Thing"
      "lifetime": "singleton"
    },
    "b": { "value": 'text' },
    "c": { "value": 1 }
    "d": { "class": "./app.js#Thing", "deps": ["a", "b", "c", "nowhere"] }
  }
}`;
  const problems = await project({ 'a.json': text }).problems('a.json');
  expect(brief(problems)).toEqual(['5 syntax', '7 syntax', '9 syntax', '9 UNKNOWN_KEY']);
});

test('brackets left open in neighbouring entries are two problems', async () => {
  const app = services('a: { value: [1 }', 'b: { value: 2', 'c: { value: 3 }');
  expect(await app.problems()).toEqual(Array(2).fill(expect.stringContaining('not valid YAML')));
});

test('an alias of an anchor in a broken entry is not blamed', async () => {
  expect(brief(await services('a: &one { value: @ }', 'b: *one').problems())).toEqual(['2 syntax']);
});

test('with its imports unreadable, a file gives only its syntax errors', async () => {
  const app = project({ 'services.yaml': 'imports: [@a]\n' + yaml('a: { ref: imported }', 'b: @b') });
  expect(brief(await app.problems())).toEqual(['1 syntax', '4 syntax']);
});

test('the keys of a file that cannot be parsed are not called unknown', async () => {
  const app = project({
    'base.json': '{ "services": { "logger": { "value": 1 } "db": { "value": 2 } } }',
    'services.yaml': 'imports: [./base.json]\n' + yaml('a: { ref: logger }', 'b: { ref: loger }'),
  });
  expect(brief(await app.problems())).toEqual(['4 UNKNOWN_KEY', '1 syntax']);
});

test('a file of nothing but errors is given up on', async () => {
  const app = services(...Array.from({ length: 60 }, (_, index) => `e${index}: @`));
  expect(await app.problems()).toHaveLength(51);
});
