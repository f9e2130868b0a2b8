/**
 * Who runs. Each `module` exports `create(fixture, options, drawing?)`, `resolve(container, key)` and
 * `operations(container, inputs)`, which has a function for each scenario that it can express.
 * `style` says what its fixture module holds besides the classes: see fixtures/generate.mjs.
 */
import { baselineCommit } from '../baseline.mjs';

/**
 * A peer runs twice: given the classes, and given a factory written out for each class. Factories are
 * mostly quicker once warm and slower to start, so neither way alone would be fair.
 */
function peer({ id, name = id, module = id, factoryStyle = 'positional', ...more }) {
  const common = { role: 'peer', family: name, module, package: module, ...more };
  return [
    { ...common, id, name: `${name}, classes`, style: 'classes' },
    { ...common, id: `${id}-factories`, name: `${name}, factories`, style: factoryStyle },
  ];
}

const ours = { module: 'classwright', role: 'ours', style: 'classes' };
const inversify = { module: 'inversify', disposesNothing: true };

export const contestants = [
  { id: 'hand', name: 'hand-written', module: 'hand-written', role: 'floor', style: 'wired' },
  { ...ours, id: 'ours', name: 'classwright' },
  { ...ours, id: 'ours-interpreted', name: 'classwright, compile: false', options: { compile: false } },
  { ...ours, id: 'baseline', name: `classwright at ${baselineCommit}`, role: 'baseline' },
  // It generates a `new` for each class, so factories would only add a call.
  {
    id: 'deepkit',
    name: 'deepkit',
    module: 'deepkit',
    package: '@deepkit/injector',
    role: 'peer',
    style: 'reflected',
    generatesCode: true,
    disposesNothing: true,
    // One cold start takes seconds.
    mostStarts: 3,
  },
  ...peer({ id: 'inferdi', package: '@inferdi/inferdi', factoryStyle: 'get' }),
  ...peer({
    ...inversify,
    id: 'inversify',
    name: 'inversify (generated code)',
    options: { jitless: false },
    generatesCode: true,
  }),
  ...peer({ ...inversify, id: 'inversify-jitless', name: 'inversify (jitless)', options: { jitless: true } }),
  ...peer({ id: 'typed-inject' }),
  ...peer({ id: 'awilix' }),
  ...peer({ id: 'tsyringe', factoryStyle: 'resolve' }),
];
