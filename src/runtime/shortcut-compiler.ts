// Unrolls `takeShortcut` for one key, so that each schema and each class has a call site of its own.
import { blame } from '../graph/failure.js';
import { Call, type Node } from '../graph/node.js';
import { MAX_FLAT_FIELDS } from '../params/cache-key.js';
import { cacheOf, hit } from './flyweights.js';
import { Generator } from './generator.js';
import { codeFor } from './interpreter.js';
import {
  blameSchema,
  passedThrough,
  runBound,
  takeShortcut,
  type Shortcut,
  type ShortcutCode,
} from './shortcut.js';
import type { Runtime } from './state.js';

/** A `switch` tries its cases in turn, so past this many a `Map` is quicker. */
const MAX_CASES = 16;

export function compileShortcut(
  node: Node,
  { field, leaves }: Shortcut,
  runtime: Runtime,
): ShortcutCode | undefined {
  const generator = new Generator();
  const name = (value: unknown): string => generator.name(value);

  const steps = (leaf: Node): string => {
    const { validator, flyweight } = leaf;
    if (validator && (!validator.prompt || validator.refused.length)) return '';
    const parse = validator
      ? `try{r=${name(validator.prompt)}.safeParse(params)}catch(error){throw blameSchema(error,node,${name(leaf)},params)}
if(!r.success)return runBound(node,params,job,{checked:r});d=r.data;`
      : 'd=params;';
    if (!flyweight) {
      leaf.uses = runtime.compileAfter;
      const build = `${name(codeFor(leaf, runtime))}(new Call(${name(leaf)},d),job)`;
      if (leaf === node) return `${parse}return ${build};`;
      return `${parse}try{r=${build}}catch(error){throw blame(error,node)}return job.waiting?passedThrough(r,node):r;`;
    }
    // Only a hit in a plain cache is spelled out. Params with an object among them are never in these maps.
    const fields = validator?.fields ?? [];
    if (flyweight.key ?? (flyweight.scoped || flyweight.weak)) return '';
    if (!fields.length || fields.length > MAX_FLAT_FIELDS) return '';
    const cache = cacheOf(leaf, runtime.root);
    const lookup = fields.map((part) => `?.get(d[${name(part)}])`).join('');
    return `${parse}d=${name(cache.entries.lists)}${lookup};
return d!==void 0&&d.job===void 0?hit(${name(cache)},d,job):takeShortcut(node,params,job,r);`;
  };

  if (leaves.size > MAX_CASES) return undefined;
  const cases = Array.from(leaves, ([value, leaf]) => `case ${name(value)}:${steps(leaf)}break;`);
  const known =
    field !== undefined
      ? `if(typeof params==="object"&&params!==null)switch(params[${name(field)}]){${cases.join('\n')}}`
      : steps(node);
  const helpers = { Call, blame, blameSchema, hit, passedThrough, runBound, takeShortcut };
  const body = `let r,d;${known}\nreturn takeShortcut(node,params,job)`;
  return generator.generate<ShortcutCode>('node,params,job', body, helpers, runtime);
}
