/**
 * What is timed, and the targets. A target holds a contestant of ours (`who`) to at most `limit` times
 * the fastest of the contestants that its rival `includes`, in the same scenario or the rival's `scenario`.
 *
 * A scenario is one of the contestant's own `operations`, unless it has an `application` or a `feature`.
 * `graph` names its fixture, and `admits` says who takes part.
 */
import { childContainer } from './applications/child-container.mjs';
import { decoratedClasses } from './applications/decorated-classes.mjs';
import { tenantRequest } from './applications/tenant-request.mjs';
// The query gives this scenario its own copy of the module, so that the two share no type feedback.
import { tenantRequestFromInput } from './applications/tenant-request.mjs?from-input';
import { features } from './features/index.mjs';

const rival = (name, ...ids) => ({ name, includes: ({ id }) => ids.includes(id) });
const handWritten = rival('hand-written', 'hand');
const baseline = rival('the baseline', 'baseline');
const deepkit = rival('deepkit', 'deepkit');
const inferdi = rival('inferdi, factories', 'inferdi-factories');
const inversify = rival('inversify', 'inversify', 'inversify-jitless');
const withChildren = rival('faster of inversify and tsyringe', 'inversify', 'inversify-jitless', 'tsyringe');
const withoutLazy = { ...rival('the same without it', 'ours'), scenario: 'scope' };
const plainPeer = {
  name: 'fastest peer that generates no code',
  includes: ({ role, generatesCode }) => role === 'peer' && !generatesCode,
};

const atMost = (limit, rival, who = 'ours') => ({ limit, rival, who });
const noSlower = atMost(1.1, baseline);
const interpreted = atMost(1.7, plainPeer, 'ours-interpreted');

/** Every build of classwright, and one rival. */
const against = (rival) => (contestant) => contestant.module === 'classwright' || rival.includes(contestant);

/** The same, for what the baseline commit can't express. */
const currentAgainst = (rival) => (contestant) => contestant.role === 'ours' || rival.includes(contestant);

const comparisons = [
  { id: 'singleton', title: 'Cached singleton, 8 keys in turn', targets: [noSlower] },
  { id: 'tree', title: 'Transient tree of 31 objects', targets: [noSlower, interpreted] },
  { id: 'wide', title: '10 deps: 5 singletons, 5 transients', targets: [noSlower, interpreted] },
  { id: 'scope', title: 'Open a scope, resolve 5 objects, dispose', awaited: true, targets: [noSlower] },
  {
    id: 'async',
    title: 'Request with one async scoped factory',
    awaited: true,
    lacking: 'injects the promise of an async factory, not its value',
    targets: [noSlower],
  },
  {
    id: 'select',
    title: 'Select, validate and build a shape',
    lacking: 'has no selection by validated params',
    targets: [noSlower],
  },
  {
    id: 'flyweight',
    title: 'Flyweight hit, two-field params',
    lacking: 'has no cache keyed by params',
    targets: [noSlower],
  },
  {
    id: 'scope-plain',
    title: 'The scope without its disposer',
    graph: 'withoutDisposer',
    operation: 'scope',
    awaited: true,
    admits: against(deepkit),
    targets: [atMost(1, deepkit)],
  },
  {
    id: 'scope-lazy',
    title: 'The scope, with an unused entry that has a `lazy` dep',
    graph: 'withUnusedLazy',
    operation: 'scope',
    awaited: true,
    admits: against(withoutLazy),
    targets: [atMost(1.2, withoutLazy)],
  },
  {
    id: 'tenant',
    title: "A tenant's request",
    application: tenantRequest,
    awaited: true,
    admits: against(inferdi),
    targets: [atMost(1, inferdi)],
  },
  {
    id: 'tenant-from',
    title: "A tenant's request, with `paramsFrom` and `consumer()`",
    application: tenantRequestFromInput,
    awaited: true,
    admits: currentAgainst(inferdi),
    targets: [atMost(0.7, inferdi)],
  },
  ...[100, 10_000].map((size) => ({
    id: `child-${size}`,
    title: `A child of 5 entries, with a parent of ${size.toLocaleString('en-US')}`,
    application: childContainer(size),
    admits: currentAgainst(withChildren),
    targets: [atMost(1, withChildren)],
  })),
  {
    id: 'decorated',
    title: 'Create and resolve 150 decorated classes',
    graph: 'decorated',
    application: decoratedClasses,
    // An operation takes milliseconds, so V8 needs longer to see enough of them.
    durations: { settleMs: 800, sampleMs: 40 },
    admits: against(inversify),
    targets: [atMost(1, inversify)],
  },
  {
    id: 'startup',
    title: 'Fresh process: register and resolve 1,000',
    fresh: true,
    targets: [atMost(0.8, baseline)],
  },
  {
    id: 'startup-whole',
    title: 'Fresh process: with imports and class definitions',
    fresh: true,
    targets: [atMost(0.8, baseline)],
  },
];

export const scenarios = [
  ...comparisons.map((scenario) => ({ admits: () => true, ...scenario })),
  ...features.map((feature) => ({
    id: feature.id,
    title: feature.title,
    awaited: feature.awaited,
    feature,
    admits: (feature.afterBaseline ? currentAgainst : against)(handWritten),
    targets: [atMost(feature.limit, handWritten)],
  })),
];
