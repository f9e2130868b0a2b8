// Draws whole programs: a container, perhaps children and an override, and a script that uses them.
import fc from 'fast-check';
import { Dice } from './dice.js';
import { Author } from './draw-registry.js';
import type { Program, Step } from './program.js';
import type { Feature } from './releases.js';
import { smaller } from './shrink.js';
import { styles } from './styles.js';

/** A variable of the program that holds a container or a scope. */
interface Handle {
  name: string;
  author: Author;
  isScope?: true;
}

function plugins(author: Author, percent: number) {
  const { dice } = author;
  return dice.maybe(percent, () => Array.from({ length: dice.pick([1, 1, 1, 2]) }, () => author.plugin()));
}

function drawContainers(dice: Dice, features: Feature[]) {
  const style = dice.pick(styles);
  const author = new Author(dice, features, style);
  for (const key of ['db', 'store', 'queue', 'mailer', 'api'].slice(0, dice.between(3, 5))) author.add(key);
  const compile = dice.pick([undefined, false, true, true]);
  const steps: Step[] = [
    {
      call: 'createContainer',
      as: 'app',
      plugins: plugins(author, style.plugins),
      registry: author.own,
      compile,
    },
  ];
  const handles: Handle[] = [{ name: 'app', author }];

  const children = features.includes('children') ? dice.pick([0, 0, 1, 1, 2]) : 0;
  for (const name of ['acme', 'globex'].slice(0, children)) {
    const parent = dice.chance(75) ? handles[0]! : handles.at(-1)!;
    const child = new Author(dice, features, style, parent.author);
    if (dice.chance(20)) child.add(dice.pick(child.keys));
    for (const key of ['report', 'audit'].slice(0, dice.between(1, 2))) child.add(key);
    steps.push({
      call: 'extend',
      on: parent.name,
      as: name,
      plugins: plugins(child, style.plugins / 2),
      registry: child.own,
    });
    handles.push({ name, author: child });
  }

  if (dice.chance(12)) {
    const original = dice.pick(handles);
    const key = dice.pick(original.author.keys.filter((each) => each in original.author.own));
    const faker = new Author(
      dice,
      features.filter((feature) => feature !== 'paramsFrom'),
      style,
      original.author,
    );
    steps.push({
      call: 'override',
      on: original.name,
      as: 'faked',
      registry: { [key]: faker.replacement(key) },
    });
    handles.push({ name: 'faked', author: original.author });
  }
  return { steps, handles };
}

function drawProgram(dice: Dice, features: Feature[]): Program {
  const { steps, handles } = drawContainers(dice, features);
  const containers = [...handles];
  const openScope = ({ name, author }: Handle) => {
    const given = Object.entries(author.inputs).filter(() => dice.chance(95));
    const inputs = given.length ? Object.fromEntries(given.map(([key, draw]) => [key, draw()])) : undefined;
    const as = `scope${handles.length}`;
    steps.push({ call: 'createScope', on: name, as, inputs });
    handles.push({ name: as, author, isScope: true });
  };
  if (dice.chance(50)) openScope(handles.at(-1)!);

  for (let count = dice.between(6, 14); count > 0; count--) {
    const handle = dice.chance(50) ? handles.at(-1)! : dice.pick(handles);
    const { name: on, author, isScope } = handle;
    const action = dice.weighted({ resolve: 30, again: 6, scope: 4, start: 3, dispose: isScope ? 2 : 0 });
    const resolves = steps.filter(({ key }) => key && author.keys.includes(key));
    if (action === 'scope') openScope(handle);
    else if (action === 'start') steps.push({ call: 'start', on: dice.pick(containers).name });
    else if (action === 'dispose') steps.push({ call: 'dispose', on });
    else if (action === 'again' && resolves.length) steps.push(dice.pick(resolves));
    else {
      const key = author.recent(author.keys);
      const params = dice.maybe(author.needsParams(key) ? 95 : 75, () => author.paramsFor(key));
      const ambient = isScope && features.includes('current') ? dice.flag(60) : undefined;
      steps.push({ call: dice.chance(20) ? 'resolveAsync' : 'resolve', on, key, params, ambient });
    }
  }

  if (dice.chance(50)) containers.reverse();
  steps.push(...containers.map(({ name }): Step => ({ call: 'dispose', on: name })));
  // JSON drops the fields that are `undefined`, which shrinking would otherwise try to take out.
  return JSON.parse(JSON.stringify(steps));
}

/**
 * fast-check's combinators can't make params fit the entries drawn before, and still shrink well. So a program is
 * drawn in one go from fast-check's generator, and shrinks by losing one part at a time.
 */
export class Programs extends fc.Arbitrary<Program> {
  constructor(readonly features: Feature[]) {
    super();
  }
  generate(random: fc.Random) {
    return new fc.Value(drawProgram(new Dice(random), this.features), undefined);
  }
  canShrinkWithoutContext(value: unknown): value is Program {
    return Array.isArray(value);
  }
  shrink(program: Program) {
    return new fc.Stream(smaller(program)).map((each) => new fc.Value(each, undefined));
  }
}
