import { createContainer, flyweight, nested, param, provide, ref, select } from 'classwright';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { journal, Spy, Square, Triangle } from '../support/classes.js';
import { problem, shown, thrown } from '../support/errors.js';

class Group {
  static schema = z.object({ name: z.string().default('group'), children: z.array(z.unknown()) });
  static deps = [nested('children', 'shape'), param('name')];
  constructor(children, name) {
    this.name = name;
    this.area = children.reduce((sum, { area }) => sum + area, 0);
  }
}

const shapes = (cases?, more?) => ({
  shape: select({ cases: { triangle: Triangle, square: Square, group: Group, ...cases } }),
  ...more,
});
const square = (length) => ({ type: 'square', length });
const group = (...children) => ({ type: 'group', children });

describe('nested', () => {
  test('builds a recursive tree from plain data, and leaves the data alone', () => {
    const make = createContainer(shapes()).resolver('shape');
    const data = group(square(1), group(square(2), group(), { type: 'triangle', base: 2, height: 3 }));
    const copy = structuredClone(data);
    expect([make(data), make(data)]).toEqual([
      { name: 'group', area: 8 },
      { name: 'group', area: 8 },
    ]);
    expect(data).toEqual(copy);
  });

  test('gives one for one, a list for a list and undefined for none, and appends no params', () => {
    const frame = provide(Spy, { deps: [nested('a', 'shape'), nested('b', 'shape'), nested('c', 'shape')] });
    const container = createContainer(shapes({}, { frame }));
    expect(container.resolve('frame', { a: square(1), b: [square(2)] }).args).toStrictEqual([
      new Square({ length: 1 }),
      [new Square({ length: 2 })],
      undefined,
    ]);
    expect(container.resolve('frame').args).toStrictEqual([undefined, undefined, undefined]);
  });

  test('works in a record of deps, with bare case names and cached cases', () => {
    const container = createContainer({
      step: select({
        cases: {
          trim: provide(Spy, { lifetime: 'singleton' }),
          pad: provide(Spy, { lifetime: flyweight() }),
        },
      }),
      pipeline: provide(Spy, { deps: { steps: nested('steps', 'step') } }),
    });
    const [{ steps }] = container.resolve('pipeline', {
      steps: ['trim', 'pad', { type: 'trim' }, 'pad'],
    }).args;
    expect(steps.map((step) => steps.indexOf(step))).toEqual([0, 1, 0, 1]);
  });

  test('validates the whole tree before any of it is built, with full paths', () => {
    const { entry, built } = journal();
    const container = createContainer(shapes({ dot: entry('dot') }));
    const data = {
      ...group('dot', group('dot', square(-1)), { type: 'triangle', height: 1 }, 'blob'),
      name: 1,
    };
    const error = thrown(() => container.resolve('shape', data));
    expect(error.issues.map(({ path }) => path)).toEqual([
      'name',
      'children[1].children[1].length',
      'children[2].base',
      'children[3].type',
    ]);
    expect(shown(error)).toMatchInlineSnapshot(`
      "INVALID_PARAMS: invalid params for case "group" of "shape":
        name: Invalid input: expected string, received number
        children[1].children[1].length: Too small: expected number to be >0
        children[2].base: Invalid input: expected number, received undefined
        children[3].type: "shape" has no case "blob". The cases are "triangle", "square", "group", "dot"."
    `);
    expect(container.validate('shape', data)).toEqual(error.issues);
    expect(built).toEqual([]);
  });

  test('reports a field of the wrong kind once', () => {
    expect(createContainer(shapes()).validate('shape', { type: 'group', children: 5 })).toMatchObject([
      { path: 'children' },
    ]);
  });

  test('refuses null and holes in a list', () => {
    const issues = createContainer(shapes()).validate('shape', group(null, undefined));
    expect(issues.map(({ path }) => path)).toEqual(['children[0].type', 'children[1].type']);
  });

  test('checks a bound tree at creation', () => {
    const logo = ref('shape', { params: group(square(0)), lifetime: 'singleton' });
    expect(problem(shapes({}, { logo })).issues).toMatchObject([{ path: 'children[0].length' }]);
  });

  test('builds a bound tree anew for each transient', () => {
    const container = createContainer({
      leaf: Spy,
      tree: provide(Spy, { deps: [nested('leaf', 'leaf')], params: { leaf: 1 } }),
      user: provide(Spy, { deps: ['tree', 'tree'] }),
    });
    const [a, b] = container.resolve('user').args;
    expect(a).toEqual(b);
    expect(a.args[0]).not.toBe(b.args[0]);
  });

  test('gives equal trees one flyweight', () => {
    const container = createContainer(shapes({ group: provide(Group, { lifetime: flyweight() }) }));
    expect(container.resolve('shape', group(square(1)))).toBe(container.resolve('shape', group(square(1))));
    expect(container.resolve('shape', group(square(2))).area).toBe(4);
  });

  test('disposes a parent before its children', async () => {
    const { entry, closed } = journal();
    const scope = createContainer({
      leaf: entry('leaf'),
      tree: entry('tree', 'transient', [nested('leaves', 'leaf')]),
    }).createScope();
    scope.resolve('tree', { leaves: [{ id: 1 }, { id: 2 }] });
    await scope.dispose();
    expect(closed).toEqual(['tree', 'leaf 2', 'leaf 1']);
  });
});

describe('null in a nested field', () => {
  const cases = { only: Spy };
  const build = (target, part) =>
    createContainer({
      shape: select({ default: 'only', cases }),
      target,
      top: provide(Spy, { deps: [nested('part', 'target')] }),
    }).resolve('top', { part }).args[0];

  test.each([
    ['with a default', select({ default: 'only', cases })],
    ['without one', select({ cases })],
    ['that goes by a function', select({ by: () => 'only', cases })],
    ['behind a ref', ref('shape', { params: { size: 1 } })],
  ])('is injected for a selector %s', (_, target) => {
    expect(build(target, null)).toBeNull();
  });

  test('is the params of any other key, and of an item in a list', () => {
    expect(build(Spy, null)).toEqual(new Spy(null));
    expect(build(ref('shape'), [null])).toEqual([new Spy(null)]);
  });
});
