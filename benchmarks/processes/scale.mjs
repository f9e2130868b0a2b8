/** How classwright's costs grow with the graph. Needs `--expose-gc`; prints a list of checks as JSON. */
import { layers, services, tree } from '../fixtures/graphs.mjs';
import { median } from '../statistics.mjs';
import { heapUsed } from './heap.mjs';

// Wrapped before the library loads, in case it keeps a reference to the constructor.
let generated = 0;
function countSource(Original, args) {
  generated += args.join('').length;
  return new Original(...args);
}
globalThis.Function = new Proxy(Function, {
  construct: countSource,
  apply: (Original, _this, args) => countSource(Original, args),
});

const { createContainer, provide } = await import(process.env.CLASSWRIGHT_ENTRY);

const withClasses = (entries) => entries.map((entry) => ({ ...entry, Class: class {} }));

function create(entries, options) {
  const registry = {};
  for (const { key, Class, deps, lifetime } of entries) registry[key] = provide(Class, { deps, lifetime });
  return createContainer(registry, options);
}

/** The bytes that each result of `make` keeps alive. */
function retained(count, make) {
  const held = new Array(count).fill(null);
  const before = heapUsed();
  for (let index = 0; index < count; index++) held[index] = make();
  return (heapUsed() - before) / held.length;
}

/** What any container that takes a plain object must do: the user fills one, and it fills a table of its own. */
function fillTables(entries) {
  const registry = {};
  for (const entry of entries) registry[entry.key] = entry;
  const table = new Map();
  for (const key of Object.keys(registry)) table.set(key, registry[key]);
  return table;
}

/** Both sizes register as many entries in a sample, and keep them, so both pay their share of collection. */
function timesOf(sizes, make) {
  const sample = (entries) => {
    const start = performance.now();
    const held = Array.from({ length: 20_000 / entries.length }, () => make(entries));
    return ((performance.now() - start) * 1e6) / held.length;
  };
  const rounds = Array.from({ length: 24 }, () => sizes.map(sample)).slice(3);
  return sizes.map((_, size) => median(rounds.map((round) => round[size])));
}

function creationChecks() {
  const sizes = [1000, 10_000].map((size) => withClasses(services(size)));
  const time = growth('Time to create 1,000 and 10,000 entries', timesOf(sizes, create), 'ns', 16);
  const memory = sizes.map((entries) => retained(50_000 / entries.length, () => create(entries)));
  const floor = { title: 'A plain object and a Map alone', figures: timesOf(sizes, fillTables) };
  return [{ ...time, floor }, growth('Memory of 1,000 and 10,000 entries', memory, 'bytes', 12)];
}

function growth(title, figures, unit, limit) {
  const ratio = figures[1] / figures[0];
  return { title, figures, unit, ratio, limit, met: ratio <= limit };
}

function idleScopeCheck() {
  const limit = 200;
  const figures = [10, 10_000].map((size) => {
    const container = create(withClasses(services(size)).map((entry) => ({ ...entry, lifetime: 'scoped' })));
    return retained(20_000, () => container.createScope());
  });
  const met = figures.every((bytes) => bytes < limit);
  return { title: 'An idle scope, with 10 and 10,000 scoped entries', figures, unit: 'bytes', limit, met };
}

/**
 * Compares what an added entry costs from the first graph to the second, and from the second to the
 * third. Totals would mislead, since entries near the leaves have less to inline than the rest.
 */
function codeSizeCheck(shape, graphs) {
  const totals = graphs.map((entries) => {
    generated = 0;
    create(withClasses(entries), { compile: true }).createScope().resolve(entries.at(-1).key);
    return generated;
  });
  const sizes = graphs.map(({ length }) => length);
  const figures = [1, 2].map((step) => (totals[step] - totals[step - 1]) / (sizes[step] - sizes[step - 1]));
  const title = `Generated code, ${shape} of ${sizes[0]}, ${sizes[1]} and ${sizes[2]} entries`;
  return growth(title, figures, 'characters an added entry', 1.5);
}

const stacks = (counts, width, lifetime) => counts.map((count) => layers(count, width, lifetime));

console.log(
  JSON.stringify([
    ...creationChecks(),
    idleScopeCheck(),
    codeSizeCheck('trees', [63, 255, 999].map(tree)),
    codeSizeCheck('chains', stacks([99, 299, 899], 1, 'transient')),
    codeSizeCheck('scoped diamonds', stacks([40, 120, 400], 2, 'scoped')),
    // Objects double with each layer, so 18 layers are the most that one resolve may build.
    codeSizeCheck('transient diamonds', stacks([10, 14, 18], 2, 'transient')),
  ]),
);
