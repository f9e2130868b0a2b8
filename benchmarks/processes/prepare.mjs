/** Sets up each warm scenario for one contestant, as `{ scenario, operation, inputs?, verify }`. */
import { refuses } from '../features/checks.mjs';
import * as drawing from '../fixtures/drawing.mjs';
import { singletonKeys } from '../fixtures/graphs.mjs';
import { graphChecker, scenarioChecks } from '../fixtures/verify.mjs';
import { scenarios } from '../scenarios.mjs';

/** Awaits one operation, and gives what it kept or else what it returned. `onKeep` runs in the midst of it. */
const resultOf = (operation) => async (input, onKeep) => {
  let kept;
  const returned = await operation(input, (result) => {
    kept = result;
    onKeep?.(result);
  });
  return kept ?? returned;
};

/** The contestant's container for one graph, with its operations and their checks. */
async function wire(contestant, graph, fixtureUrl) {
  // The query gives each graph its own copy of the adapter, so that their operations share no type feedback.
  const adapter = await import(`../contestants/${contestant.module}.mjs?${graph}`);
  const fixture = await import(fixtureUrl);
  const container = adapter.create(fixture, contestant.options, drawing);
  const checkGraph = graphChecker(fixture);
  for (const { key, lifetime } of fixture.entries) {
    if (lifetime === 'singleton') checkGraph(key, adapter.resolve(container, key));
  }
  return {
    operations: adapter.operations(container, { fixture, singletonKeys, drawing }),
    checks: scenarioChecks(checkGraph, drawing, contestant, fixture),
  };
}

function fromAdapter({ id, operation: name = id }, { operations, checks }) {
  const operation = operations[name];
  async function verify() {
    for (let index = 0; index < 16; index++) await checks[name](operation, index);
  }
  return { operation, verify };
}

async function fromApplication(application, { module, options }, library, fixtureUrl) {
  const fixture = fixtureUrl && (await import(fixtureUrl));
  const operation = library
    ? application.ours(library, options, fixture)
    : await application[module](options, fixture);
  async function verify() {
    for (let index = 0; index < 4; index++) await application.check(resultOf(operation), index, fixture);
  }
  return { operation, verify };
}

function fromFeature({ registry, options, ours, hand, check, inputs, invalid }, contestant, library) {
  const operation = library
    ? ours(
        library.createContainer(registry(library), { ...options?.(library), ...contestant.options }),
        library,
      )
    : hand();
  async function verify() {
    const run = resultOf(operation);
    for (const input of inputs) await check(run, input);
    if (invalid !== null) await refuses(run, invalid);
  }
  return { operation, inputs, verify };
}

async function loadLibrary() {
  const entry = process.env.CLASSWRIGHT_ENTRY;
  return { ...(await import(entry)), ...(await import(new URL('decorators.js', entry))) };
}

export async function prepare(contestant, fixtureUrls) {
  const library = contestant.module === 'classwright' ? await loadLibrary() : undefined;
  const main = await wire(contestant, 'application', fixtureUrls.application);

  async function setUp(scenario) {
    const { feature, application, graph } = scenario;
    if (feature) return fromFeature(feature, contestant, library);
    if (application) return fromApplication(application, contestant, library, fixtureUrls[graph]);
    return fromAdapter(scenario, graph ? await wire(contestant, graph, fixtureUrls[graph]) : main);
  }

  const prepared = [];
  for (const scenario of scenarios.filter(({ fresh, admits }) => !fresh && admits(contestant))) {
    prepared.push({ scenario, ...(await setUp(scenario)) });
  }
  return prepared.filter(({ operation }) => operation);
}
