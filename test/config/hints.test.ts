// What is written in a file as it would be in code gets the file's form as a suggestion.
import { expect, test } from 'vitest';
import { services } from './project.js';

const CONFIG = ['config: { value: { signer: {} } }', 'app.config: { value: {} }'];

async function problemOf(entry: string, env = {}) {
  const problems = await services(...CONFIG, `a: ${entry}`).problems(undefined, { env });
  expect(problems).toHaveLength(1);
  return problems[0];
}

test.each([
  ['deps: [consumer]', '{ consumer: true }'],
  ["deps: { open: 'scopes()' }", '{ scopes: true }'],
  ['deps: [all(checks)]', '{ all: checks }'],
  [`deps: ["lazy('config')"]`, '{ lazy: config }'],
  [`deps: ["field('config', 'hosts', 0)"]`, '{ field: [hosts, 0], key: config }'],
  ["deps: ['nested(child, config)']", '{ nested: child, key: config }'],
  ['deps: [config.rate.limit]', '{ field: [rate, limit], key: config }'],
  ['paramsFrom: config.signer', '{ field: signer, key: config }'],
  ['paramsFrom: { port: app.config.port }', '{ field: port, key: app.config }'],
  ['deps: ["config.a\\e[31m"]', '{ field: "a\\u001b[31m", key: config }'],
])('%s suggests %s', async (option, marker) => {
  const problem = await problemOf(`{ class: ./app.js#Thing, ${option} }`);
  expect(problem).toContain(' UNKNOWN_KEY ');
  expect(problem).toContain(`is not registered. Did you mean ${marker}?`);
});

test.each([
  '{ ref: config.signer }',
  '{ class: ./app.js#Thing, deps: [{ lazy: config.signer }] }',
  '{ class: ./app.js#Thing, deps: [other.signer] }',
  '{ class: ./app.js#Thing, paramsFrom: consumer }',
  "{ class: ./app.js#Thing, deps: ['${KEY}'] }",
])('%s suggests no marker', async (entry) => {
  expect(await problemOf(entry, { KEY: 'config.secret' })).not.toContain('Did you mean');
});

test.each(['string', '{ schema: string }', 'url'])('input: %s suggests input: true', async (input) => {
  expect(await problemOf(`{ input: ${input} }`)).toMatch(/ FORBIDDEN_MODULE .* Write input: true, or/);
});

test("a schema's module that is missing gets no word on input: true", async () => {
  expect(await problemOf('{ input: ./absent.js#User }')).not.toContain('input: true');
});

test.each([
  ['2', 'Did you mean { max: 2 }?'],
  ["'${MAX}'", 'Did you mean { max: "${MAX}" }?'],
  ['weak', 'It takes "key", "max", "weak", "scoped".'],
])('flyweight: %s says what the mapping takes', async (given, hint) => {
  const problem = await problemOf(`{ class: ./app.js#Thing, lifetime: { flyweight: ${given} } }`, {
    MAX: '77',
  });
  expect(problem).toContain(' INVALID_CONFIG ');
  expect(problem).toContain(`must be a mapping. ${hint}`);
});
