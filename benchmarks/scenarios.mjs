/**
 * What is timed, and the targets. A target holds a contestant of ours (`who`) to at most `limit` times
 * the fastest of the contestants that its rival `includes`.
 */
const fastestPeer = { name: 'fastest peer', includes: ({ role }) => role === 'peer' };
const handWritten = { name: 'hand-written', includes: ({ role }) => role === 'floor' };
const plainPeer = {
  name: 'fastest peer that generates no code',
  includes: ({ role, generatesCode }) => role === 'peer' && !generatesCode,
};

const atMost = (limit, rival, who = 'ours') => ({ limit, rival, who });
const interpreted = atMost(1, plainPeer, 'ours-interpreted');

export const scenarios = [
  { id: 'singleton', title: 'Cached singleton, 8 keys in turn', targets: [atMost(1.1, fastestPeer)] },
  {
    id: 'tree',
    title: 'Transient tree of 31 objects',
    targets: [atMost(0.2, fastestPeer), atMost(2, handWritten), interpreted],
  },
  {
    id: 'wide',
    title: '10 deps: 5 singletons, 5 transients',
    targets: [atMost(0.35, fastestPeer), interpreted],
  },
  {
    id: 'scope',
    title: 'Open a scope, resolve 5 objects, dispose',
    awaited: true,
    targets: [atMost(0.5, fastestPeer)],
  },
  {
    id: 'async',
    title: 'Request with one async scoped factory',
    awaited: true,
    lacking: 'injects the promise of an async factory, not its value',
    targets: [atMost(1, fastestPeer)],
  },
  {
    id: 'select',
    title: 'Select, validate and build a shape',
    lacking: 'has no selection by validated params',
    targets: [atMost(1.5, handWritten)],
  },
  {
    id: 'flyweight',
    title: 'Flyweight hit, two-field params',
    lacking: 'has no cache keyed by params',
    targets: [atMost(1.5, handWritten)],
  },
  {
    id: 'startup',
    title: 'Fresh process: register and resolve 1,000',
    fresh: true,
    targets: [atMost(1.5, fastestPeer)],
  },
  {
    id: 'startup-whole',
    title: 'Fresh process: with imports and class definitions',
    fresh: true,
    targets: [atMost(1.5, fastestPeer)],
  },
];
