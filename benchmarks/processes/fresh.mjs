/** One cold start. Node's own boot is outside both spans, and so is the check of the graph. */
const { contestant, fixtureUrl } = JSON.parse(process.argv[2]);

const started = performance.now();
const adapter = await import(`../contestants/${contestant.module}.mjs`);
const fixture = await import(fixtureUrl);

const loaded = performance.now();
const container = adapter.create(fixture, contestant.options);
const instances = fixture.entries.map(({ key }) => adapter.resolve(container, key));
const finished = performance.now();

const { graphChecker } = await import('../fixtures/verify.mjs');
const checkGraph = graphChecker(fixture);
fixture.entries.forEach(({ key }, index) => checkGraph(key, instances[index]));

console.log(
  JSON.stringify({ startup: (finished - loaded) * 1e6, 'startup-whole': (finished - started) * 1e6 }),
);
