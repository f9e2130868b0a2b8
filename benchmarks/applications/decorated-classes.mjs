/**
 * A new container of 150 decorated classes for each operation, as a test suite makes them. The classes are
 * decorated once, by the calls that `experimentalDecorators` compiles to.
 */
import assert from 'node:assert/strict';
import { graphChecker } from '../fixtures/verify.mjs';

function ours({ createContainer, injectable }, options, { entries }) {
  const registry = Object.fromEntries(entries.map(({ key, Class }) => [key, Class]));
  for (const { Class, deps, lifetime } of entries) {
    injectable({ deps: deps.map((dep) => registry[dep]), lifetime })(Class);
  }
  return () => {
    const container = createContainer(registry, options);
    return entries.map(({ Class }) => container.resolve(Class));
  };
}

async function inversify(options, { entries }) {
  const { Container, decorate, inject, injectable } = await import('inversify');
  const classes = new Map(entries.map(({ key, Class }) => [key, Class]));
  for (const { Class, deps } of entries) {
    deps.forEach((dep, position) => decorate(inject(classes.get(dep)), Class, position));
    decorate(injectable('Singleton'), Class);
  }
  return () => {
    const container = new Container(options);
    for (const { Class } of entries) container.bind(Class).toSelf();
    return entries.map(({ Class }) => container.get(Class));
  };
}

async function check(run, index, fixture) {
  const [instances, next] = [await run(index), await run(index)];
  const checkGraph = graphChecker(fixture);
  fixture.entries.forEach(({ key }, position) => {
    checkGraph(key, instances[position]);
    assert.notEqual(next[position], instances[position], `two containers share "${key}"`);
  });
}

export const decoratedClasses = { ours, inversify, check };
