// Node prints an uncaught error in a way of its own, so only a real process shows it.
import { describe, expect, test } from 'vitest';
import { project } from '../decorators/project.js';

const times = (text: string, part: string) => text.split(part).length - 1;
const stacksIn = (text: string) => text.match(/(?:\n +(?:at |\.\.\. \d).*)+/g)!.length;

describe.each([
  ['main.mjs', "import * as library from 'classwright';"],
  ['main.cjs', "const library = require('classwright');"],
])('an uncaught error in %s', (file, load) => {
  function printed(program: string): Promise<string> {
    const source = `${load}
      const { createContainer, factory, provide } = library;
      const typo = () => createContainer({ logger: class {}, orders: provide(class {}, { deps: ['loger'] }) });
      const fail = (word) => () => { throw new Error(word.toUpperCase()); };
      ${program}`;
    return project({ [file]: source })
      .node(file)
      .then(
        () => expect.unreachable('The program did not fail.'),
        ({ stderr }) => stderr,
      );
  }

  test('has its name, its message once, one stack and its code', async () => {
    const text = await printed('typo();');
    expect(text).toMatch(/^ContainerError: 1 problem in the registry$/m);
    expect(times(text, '"loger" is not registered')).toBe(1);
    expect(stacksIn(text)).toBe(1);
    expect(text).toContain("code: 'INVALID_REGISTRY'");
  });

  test('has each issue once', async () => {
    const text = await printed(`const validate = () => ({ issues: [{ message: 'Not text' }] });
      const schema = { '~standard': { version: 1, vendor: 'test', validate } };
      createContainer({ it: provide(class {}, { schema }) }).resolve('it', 1);`);
    expect(times(text, 'Not text')).toBe(1);
  });

  test("as a cause, adds its own stack and none of its problems'", async () => {
    const text = await printed("createContainer({ inner: factory(typo) }).resolve('inner');");
    expect(text).toContain('[cause]: ContainerError: 1 problem');
    expect(stacksIn(text)).toBe(2);
  });

  test.each([[['one']], [['one', 'two']]])('has one stack for each of the disposers %j', async (words) => {
    const text = await printed(`const words = ${JSON.stringify(words)};
      const entry = (word) => [word, provide(class {}, { lifetime: 'singleton', dispose: fail(word) })];
      const container = createContainer(Object.fromEntries(words.map(entry)));
      container.start().then(() => container.dispose());`);
    for (const word of words) expect(times(text, `Error: ${word.toUpperCase()}`)).toBe(1);
    expect(stacksIn(text)).toBe(1 + words.length);
  });
});
