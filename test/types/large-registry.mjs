// Source text for a large app: two services with no deps, then `entries` that each need two earlier ones.

const ROOTS = 2;
const indexes = (entries) => Array.from({ length: ROOTS + entries }, (_, index) => index);
const depsOf = (index) => (index < ROOTS ? [] : [index - 1, Math.floor(index / 2) - 1]);

export function classesSource(entries) {
  const classes = indexes(entries).map((index) => {
    const parameters = depsOf(index).map((dep, position) => `readonly dep${position}: Service${dep}`);
    return `export class Service${index} {
  constructor(${parameters.join(', ')}) {}
  run${index}(): number { return ${index}; }
}`;
  });
  return `${classes.join('\n')}\n`;
}

/** The entry numbered `wrong` gets a first dep of another type. */
export function registrySource(entries, { wrong = -1 } = {}) {
  const lines = indexes(entries).map((index) => {
    const deps = depsOf(index).map(
      (dep, position) => `'service${index === wrong && position === 0 ? 0 : dep}'`,
    );
    return `  service${index}: provide(Service${index}, { deps: [${deps.join(', ')}] }),`;
  });
  return `import { createContainer, provide } from 'classwright';
const container = createContainer({
${lines.join('\n')}
});
export const last: Service${entries} = container.resolve('service${entries}');
`;
}
