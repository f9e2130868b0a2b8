// Runs in the browser, on the built files as they are: no bundler and no polyfill.
import { createContainer, factory, flyweight, input, provide, select, value } from '/dist/index.js';

// Counts the library's calls of `new Function`. The browser still decides each one.
const generation = { allowed: 0, refused: 0 };
globalThis.Function = new Proxy(Function, {
  construct(target, args) {
    try {
      const generated = new target(...args);
      generation.allowed++;
      return generated;
    } catch (error) {
      if (error instanceof EvalError) generation.refused++;
      throw error;
    }
  },
});

class Square {
  constructor(unit, { length }) {
    if (length < 0) throw new RangeError('A length is never negative.');
    this.area = `${length ** 2} ${unit}`;
  }
}

class Color {}

/** Tells whether generated code built it, since the stack shows such code as an `eval`. */
class Witness {
  builtByGeneratedCode = /\beval at /.test(new Error().stack);
}

const closed = [];
const container = createContainer(
  {
    unit: value('cm2'),
    shape: select({ by: 'sides', cases: { 4: provide(Square, { deps: ['unit'] }) } }),
    color: provide(Color, { lifetime: flyweight({ max: 2 }) }),
    witness: Witness,
    user: input(),
    database: factory(async () => ({}), { lifetime: 'singleton', dispose: () => closed.push('database') }),
    session: factory((user, database) => ({ user, database }), {
      deps: ['user', 'database'],
      lifetime: 'scoped',
      dispose: ({ user }) => closed.push(user),
    }),
  },
  JSON.parse(new URLSearchParams(location.search).get('options')),
);

function failure(key, params) {
  try {
    return container.resolve(key, params);
  } catch ({ code, path }) {
    return { code, path };
  }
}

/** Often enough for a key to get hot. */
const repeat = (step) => Array.from({ length: 500 }, step).at(-1);

await container.start();
const area = repeat(() => container.resolve('shape', { sides: 4, length: 2 }).area);
const sameColor = repeat(() => container.resolve('color', '#f00') === container.resolve('color', '#f00'));
const { builtByGeneratedCode } = repeat(() => container.resolve('witness'));
const failures = [failure('shape', { sides: 4, length: -1 }), failure('shape', { sides: 7 })];
for (const user of ['Ada', 'Bo']) container.createScope({ user }).resolve('session');
await container.dispose();

const results = { area, sameColor, failures, closed: [closed.slice(0, 2).sort(), closed[2]] };
document.body.appendChild(document.createElement('output')).textContent = JSON.stringify({
  results,
  generation,
  builtByGeneratedCode,
});
