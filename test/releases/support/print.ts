// Writes a program as JavaScript. The comparison runs this very text, so a printed failure can't differ from it.
import {
  fieldOf,
  isDeferred,
  type Definition,
  type Dep,
  type Lifetime,
  type Plugin,
  type Program,
  type Schema,
  type Source,
  type Step,
  type Wrap,
} from './program.js';

const defaults = `{ host: z.string().default('localhost'), port: z.number().default(80) }`;

export const schemas: Record<Schema, string> = {
  Defaults: `z.object(${defaults})`,
  Strict: `z.strictObject(${defaults})`,
  Loose: `z.looseObject(${defaults})`,
  NeedsHost: `z.object({ host: z.string() })`,
  OwnType: `z.object({ type: z.string().default('own'), host: z.string().optional() })`,
};

/** The user's code. It tells `log` all that it sees. */
export const helpers = {
  built: `[]`,
  service: `(name) => class {
  constructor(...args) { log('built', (this.id = name + '#' + built.push(this)), ...args); }
  [Symbol.dispose]() { log('disposed', this.id); }
}`,
  make: `(name) => (...args) => new (service(name))(...args)`,
  makeAsync: `(name) => async (...args) => new (service(name))(...args)`,
  fail: `() => { throw new Error('failed'); }`,
  byHost: `(params) => (log('keyed', params), params?.host)`,
  hooks: `{ start: ({ id }) => log('started', id), stop: ({ id }) => log('stopped', id) }`,
};

export const coreNames = [
  ...['createContainer', 'definePlugin', 'factory', 'field', 'flyweight', 'input', 'lazy', 'optional'],
  ...['provide', 'ref', 'select', 'value'],
];
export const ambientNames = ['current', 'runInScope'];

const lifetimes: Record<Lifetime, string> = {
  transient: `'transient'`,
  singleton: `'singleton'`,
  scoped: `'scoped'`,
  flyweight: 'flyweight()',
  boundedFlyweight: 'flyweight({ max: 1 })',
  keyedFlyweight: 'flyweight({ key: byHost })',
  scopedFlyweight: 'flyweight({ scoped: true })',
  weakFlyweight: 'flyweight({ weak: true })',
};

type Text = string | undefined;

/** An object literal of the fields that have a text, or nothing if none has. */
function object(fields: Record<string, Text>): Text {
  const given = Object.entries(fields).filter(([, text]) => text !== undefined);
  const written = given.map(([name, text]) => (name === '...' ? `...${text}` : `${name}: ${text}`));
  return written.length ? `{ ${written.join(', ')} }` : undefined;
}

function record<T>(items: Record<string, T> | undefined, write: (item: T, name: string) => Text): Text {
  return object(Object.fromEntries(Object.entries(items ?? {}).map(([name, it]) => [name, write(it, name)])));
}

const call = (name: string, ...args: Text[]) => `${name}(${args.filter(Boolean).join(', ')})`;

export function literal(data: unknown): Text {
  if (data === undefined) return undefined;
  if (Array.isArray(data)) return `[${data.map(literal).join(', ')}]`;
  if (typeof data === 'object' && data) return record(data as Record<string, unknown>, literal) ?? '{}';
  return typeof data === 'string' ? `'${data}'` : String(data);
}

function source({ key, field, into }: Source): Text {
  const read = field ? call('field', literal(key), literal(field)) : literal(key);
  return into ? object({ [into]: read }) : read;
}

function depList(deps: Dep[] | undefined, owner: string): Text {
  const write = (dep: Dep, index: number) => {
    if (typeof dep === 'string') return literal(dep);
    const isMarker = dep.kind === 'optional' || isDeferred(dep);
    return isMarker ? call(dep.kind, literal(dep.to)) : definition(dep as Definition, `${owner}.${index}`);
  };
  return deps && `[${deps.map(write).join(', ')}]`;
}

function factoryFunction(it: Definition, name: string): string {
  if (it.throws) return 'fail';
  if (it.data !== undefined) return `${it.async ? 'async ' : ''}() => (${literal(it.data)})`;
  return call(it.async ? 'makeAsync' : 'make', literal(name));
}

function definition(it: Definition, name: string): string {
  const options = object({
    by: it.byFunction ? `(params) => params?.${fieldOf(it)}` : literal(it.by),
    params: literal(it.params),
    paramsFrom: it.paramsFrom && source(it.paramsFrom),
    lifetime: it.lifetime && lifetimes[it.lifetime],
    schema: it.schema,
    deps: depList(it.deps, name),
    '...': it.hooks && 'hooks',
    default: literal(it.default),
    cases: it.cases && (record(it.cases, (inner, key) => definition(inner, `${name}.${key}`)) ?? '{}'),
    fallback: it.fallback && definition(it.fallback, `${name}.fallback`),
  });
  switch (it.kind) {
    case 'class':
      return call('provide', call('service', literal(name)), options);
    case 'factory':
      return call('factory', factoryFunction(it, name), options);
    case 'value':
      return call('value', literal(it.data ?? { id: name }));
    case 'input':
      return 'input()';
    case 'ref':
      return call('ref', literal(it.to), options);
    case 'select':
      return call('select', options);
    case 'context':
      return `factory((read) => ({ get params() { return read(); } }), { deps: [current('${it.to}')], lifetime: 'singleton' })`;
  }
}

function wrap({ deps, returnsInner }: Wrap, name: string): string {
  const wrapper = returnsInner ? '(inner) => inner' : call('make', literal(name));
  return deps ? call('factory', wrapper, object({ deps: depList(deps, name) })) : wrapper;
}

function plugin(it: Plugin, name: string, prefix: string): string {
  const parts = object({
    name: literal(name),
    replaces: record(it.replaces, (entry, key) => definition(entry, `${name}:${key}`)),
    cases: record(it.cases, (cases, key) =>
      record(cases, (inner, at) => definition(inner, `${prefix}${key}.${at}`)),
    ),
    wrap: record(it.wrap, (wrapper, key) => wrap(wrapper, `${name}(${key})`)),
  });
  return call('definePlugin', parts);
}

function step(it: Step): string {
  const prefix = it.on ? `${it.as}:` : '';
  const entries = Object.entries(it.registry ?? {}).map(
    ([key, entry]) => `    ${key}: ${definition(entry, prefix + key)},\n`,
  );
  const plugins = it.plugins?.map((each, index) => plugin(each, `${it.as}Plugin${index}`, prefix));
  const made = call(
    it.on ? `${it.on}.${it.call}` : it.call,
    it.registry && `{\n${entries.join('')}  }`,
    object({ compile: literal(it.compile), plugins: plugins && `[${plugins.join(', ')}]` }),
    literal(it.inputs),
    literal(it.key),
    literal(it.params),
  );
  if (it.as) return `void (${it.as} = ${made})`;
  return it.ambient ? `runInScope(${it.on}, () => ${made})` : made;
}

/** Declares `steps`, which has a function for each step. */
export function stepsText(program: Program): string {
  const variables = program.flatMap(({ as }) => as ?? []).join(', ');
  return `let ${variables};\nconst steps = [\n${program.map((each) => `  () => ${step(each)},\n`).join('')}];`;
}

export const declare = (constants: Record<string, string>) =>
  Object.entries(constants).map(([name, text]) => `const ${name} = ${text};`);

/** A module that runs as it is, and prints what the comparison sees. */
export function print(program: Program): string {
  const steps = stepsText(program);
  const isUsed = (name: string) => new RegExp(`\\b${name}\\b`).test(steps);
  const imports = (names: string[], from: string) =>
    names.some(isUsed) ? [`import { ${names.filter(isUsed).join(', ')} } from '${from}';`] : [];
  const used = (constants: Record<string, string>) =>
    Object.fromEntries(Object.entries(constants).filter(([name]) => isUsed(name)));
  const { built, service } = helpers;
  return [
    ...imports(coreNames, 'classwright'),
    ...imports(ambientNames, 'classwright/ambient'),
    ...(Object.keys(schemas).some(isUsed) ? [`import { z } from 'zod';`] : []),
    ...declare({ log: 'console.log', built, service, ...used(helpers), ...used(schemas) }),
    steps,
    'for (const step of steps) {',
    `  try { log('gave', await step()); } catch (error) { log('threw', error.code, error.message); }`,
    '}',
  ].join('\n');
}
