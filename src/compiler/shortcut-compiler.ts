// Unrolls `takeShortcut` for one key, so that each schema and each class has a call site of its own.
import { blame } from '../outcomes/failure.js';
import { Call, type Node } from '../graph/node.js';
import { MAX_FLAT_FIELDS } from '../params/cache-key.js';
import { outcomeOf } from '../params/zod.js';
import { cacheOf, hit } from '../lifetimes/flyweights.js';
import { Generator } from './generator.js';
import { codeFor } from '../interpreter/interpreter.js';
import {
  blameSchema,
  passedThrough,
  runBound,
  takeShortcut,
  type Shortcut,
  type ShortcutCode,
} from './shortcut.js';
import type { Runtime } from '../lifetimes/state.js';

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
    if (validator && !validator.prompt) return '';
    if (field !== undefined && validator?.strict?.includes(field) === false) return '';
    const schema = validator && name(validator.prompt);
    // `safeParse` would be one call site for all schemas.
    const parse = schema
      ? `try{r=${schema}._zod.run({value:params,issues:[]},{async:false});d=r.value;
r=r.issues.length?outcomeOf(${schema},params,r):void 0}catch(error){throw blameSchema(error,node,${name(leaf)},params)}
if(r)return runBound(node,params,job,{checked:r});`
      : 'd=params;';
    if (!flyweight) {
      leaf.uses = runtime.hotAfter;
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
    return `${parse}r=${name(cache.entries.lists)}${lookup};
return r!==void 0&&r.job===void 0?hit(${name(cache)},r,job):takeShortcut(node,params,job,{success:true,data:d});`;
  };

  if (leaves.size > MAX_CASES) return undefined;
  const cases = Array.from(leaves, ([value, leaf]) => `case ${name(value)}:${steps(leaf)}break;`);
  const known =
    field !== undefined
      ? `if(typeof params==="object"&&params!==null)switch(params[${name(field)}]){${cases.join('\n')}}`
      : steps(node);
  const helpers = { Call, blame, blameSchema, hit, outcomeOf, passedThrough, runBound, takeShortcut };
  const body = `let r,d;${known}\nreturn takeShortcut(node,params,job)`;
  return generator.generate<ShortcutCode>('node,params,job', body, helpers, runtime);
}
