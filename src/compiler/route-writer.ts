// Writes the code for the steps of a route, mirroring the binder. In the usual case the code makes no `Call`, and
// goes straight on to build. Anything else, such as an issue or a miss, goes to the interpreter at that step.
import { blameParams } from '../binding/blame.js';
import { binds } from '../binding/bound-params.js';
import { Call } from '../binding/call.js';
import { expand, OTHER_NAME, type Route } from '../binding/route.js';
import { needsWatching } from '../binding/source-reader.js';
import { isPlainData, layerOf } from '../binding/sources.js';
import { byOf, hasOneInstance, type Node } from '../graph/node.js';
import { reachesShared } from '../graph/reach.js';
import { resolveFrom } from '../interpreter/interpreter.js';
import { cacheOf, hit } from '../lifetimes/flyweights.js';
import { Pending } from '../outcomes/pending.js';
import { blankField, keyFields } from '../params/cache-key.js';
import type { Plan } from '../plan/plan.js';
import type { Planner } from '../plan/planner.js';
import { PlanWriter } from './plan-writer.js';

/** A `switch` tries its cases in turn, so past this many the interpreter's `Map` is quicker. */
const MAX_CASES = 16;

/** A step whose source has been read, with the variables that hold the source's layer and the step's given params. */
interface Read {
  readonly step: Route;
  readonly layer: string;
  readonly given: string | undefined;
}

export class RouteWriter extends PlanWriter {
  readonly #reads = new Map<Route, Read>();

  /** @param nested is called with each node whose `nested` fields should get code too */
  constructor(
    planner: Planner,
    readonly nested: (node: Node) => void,
  ) {
    super(planner);
  }

  route(route: Route, given: string | undefined, into: string): string {
    const { node, source } = route;
    const plan = this.planner.of(node);
    if (route.nests) this.nested(node);
    const interpreted = (): string => this.interpret(route, given ?? 'void 0', into, 'void 0');
    if (!this.isSpelledOut(route, plan) || !this.fits(plan)) return interpreted();
    if (!source) return this.#step(route, given, into);
    const code = this.#source(route, plan, given, into);
    return route.isWatched
      ? `{if(${this.call(needsWatching, this.name(route))})${interpreted()}else${code}}`
      : code;
  }

  #source(route: Route, plan: Plan, given: string | undefined, into: string): string {
    const [result, layer, params] = [this.variable(), this.variable(), this.variable()];
    const source = this.planner.of(route.source!);
    const tests = [`${result} instanceof ${this.name(Pending)}`];
    if (route.fromScope && reachesShared(route.node)) tests.push(`!${this.call(isPlainData, result)}`);
    const merged = `${layer}=${this.call(layerOf, this.name(route), result)};${params}=${this.name(route)}.overLayer(${layer},${given ?? 'void 0'})`;
    const handOver = this.interpret(route, given ?? 'void 0', into, `{result:${result},isSource:true}`);
    const read = this.blaming(plan, this.dep(source, plan, result));
    this.#reads.set(route, { step: route, layer, given });
    const onward = this.#step(route, params, into);
    this.#reads.delete(route);
    return `{let ${result},${layer},${params};${read}
if(${tests.join('||')})${handOver}else{${this.#guarded(route, given, merged)}${onward}}}`;
  }

  /** The steps so far whose sources this code has read. */
  #readsOn({ sources }: Route): Read[] {
    return sources.flatMap((step) => this.#reads.get(step) ?? []);
  }

  /** Mirrors the binder's `#single`, for a built singleton that is given no params to refuse. */
  #single(route: Route, given: string | undefined, into: string, interpreted: string): string {
    const plan = this.planner.of(route.node);
    const bound = plan.planner.bindings.boundParams(route.node);
    const reads = this.#readsOn(route);
    const caller = reads.length ? reads[0]!.given : given;
    if (caller || plan.strategy !== 'singleton' || !reads.every(({ step }) => binds(bound, step)))
      return interpreted;
    return `if(!${this.name(route)}.agreed||(${into}=${this.name(plan)}.instance)===void 0)${interpreted}`;
  }

  #step(route: Route, given: string | undefined, into: string): string {
    const { node, step } = route;
    const interpret = (progress = 'void 0'): string =>
      this.interpret(route, given ?? 'void 0', into, progress);
    if (step === 'single') return this.#single(route, given, into, interpret());
    if (step === 'pass') return this.onward(route, route.next(), given, into);
    if (step === 'choose') return this.#choose(route, given, into, interpret);

    const [params, outcome, data] = [this.variable(), this.variable(), this.variable()];
    const { validator } = node;
    const unbound = route.bound === undefined && route.presets === undefined;
    const merged = unbound ? (given ?? 'void 0') : `${this.name(route)}.paramsFor(${given ?? 'void 0'})`;
    const handOver = interpret(`{params:${params},result:{success:true,data:${data}}}`);
    const converted = (): string =>
      this.#guarded(route, given, `${data}=${this.name(route)}.convert(${data})`) +
      this.onward(route, route.next(), data, into);
    const onward = step === 'convert' ? converted() : this.leaf(route, data, into, handOver);
    const checked = validator ? this.#check(route, params, outcome, data) : `${data}=${params}`;
    return `{let ${params},${outcome},${data};${this.#guarded(route, given, `${params}=${merged};${this.beforeCheck(route)}${checked}`)}
if(${outcome}===void 0||${outcome}.success){${onward}}else ${interpret(`{params:${params},result:${outcome}}`)}}`;
  }

  /** Whether this writer has code for the step. If not, the code hands the step to the interpreter. */
  protected isSpelledOut({ node, step, nests }: Route, plan: Plan): boolean {
    if (node.unusable) return false;
    switch (step) {
      case 'single':
        return true;
      case 'validate':
        return !nests;
      case 'convert':
        return !hasOneInstance(node.inner!);
      case 'pass':
      case 'choose':
        // A wrap's deps must not be built while a schema below it is still running.
        return !node.flyweight && !(plan.deps.length && this.planner.of(node.inner!).mayWait);
    }
  }

  /** Hands a step to the interpreter. */
  protected interpret(route: Route, given: string, into: string, progress: string): string {
    const reads = this.#readsOn(route).map(({ step, layer }, _, [first]) => {
      const caller = this.call(expand, this.name(first!.step.node), first!.given ?? 'void 0');
      return `{route:${this.name(step)},layer:${layer},caller:${caller}}`;
    });
    const plan = this.name(this.planner.of(route.node));
    const rest = [given, this.job, this.consumer, progress, reads.length ? `[${reads}]` : 'void 0'];
    return `${into}=${this.call(resolveFrom, plan, this.name(route), ...rest)};`;
  }

  /** The step of an alias or a wrap, around the steps that it passes its params on to. */
  protected onward({ node }: Route, next: Route, given: string | undefined, into: string): string {
    return this.build(this.planner.of(node), into, { inner: (inner) => this.route(next, given, inner) });
  }

  protected beforeCheck(_route: Route): string {
    return '';
  }

  /** What follows once a class's or a factory's params are validated. */
  protected leaf({ node }: Route, data: string, into: string, handOver: string): string {
    const plan = this.planner.of(node);
    if (!node.flyweight)
      return this.build(plan, into, {
        call: `new ${this.name(Call)}(${this.name(node)},${data})`,
        params: data,
      });
    const { key } = node.flyweight;
    const parts = keyFields(node.validator?.fields)?.map(
      (name) => `${data}[${this.name(name)}]??${this.call(blankField, data, this.name(name))}`,
    );
    return key ? handOver : this.#hit(plan, parts ?? [data], into, handOver);
  }

  /** Mirrors `Validator.check`. If zod accepts the params at the first try, `outcome` stays undefined. */
  #check({ node, fields }: Route, params: string, outcome: string, data: string): string {
    const validator = node.validator!;
    const general = (parsed: string): string =>
      `${data}=(${outcome}=${this.name(validator)}.check(${params},${this.name(fields)},${parsed})).data`;
    if (!validator.internals || validator.omitted(fields).length) return general('void 0');
    // Calling zod from here gives each schema its own type feedback.
    return `const parsed=${params}===void 0?void 0:${this.name(validator.internals)}.run({value:${params},issues:[]},{async:false});
if(parsed?.issues.length===0)${data}=parsed.value;else ${general('parsed')}`;
  }

  protected flyweight(plan: Plan, { cacheKey }: Call, into: string, interpreted: string): string {
    return this.#hit(
      plan,
      cacheKey!.map((part) => this.name(part)),
      into,
      interpreted,
    );
  }

  /** Looks a key up in the cache's maps. No key has an object as a part, so params that hold one go to `missed`. */
  #hit(plan: Plan, parts: readonly string[], into: string, missed: string): string {
    const { weak, scoped } = plan.node.flyweight!;
    if (weak) return missed;
    const cache = scoped
      ? `scope.parent&&scope.slots?.[${plan.slot}]`
      : this.name(cacheOf(plan, plan.container.root));
    return `{const cache=${cache},found=cache?.entries.levels${parts.map((part) => `?.get(${part})`).join('')};
if(found!==void 0)${into}=${this.call(hit, 'cache', 'found', this.job)};else ${missed}}`;
  }

  #choose(
    route: Route,
    given: string | undefined,
    into: string,
    interpret: (progress?: string) => string,
  ): string {
    const { node } = route;
    const by = byOf(node);
    if (given === undefined && typeof by === 'string') {
      const onward = route.case(route.caseName(undefined));
      return onward ? this.onward(route, onward, undefined, into) : interpret();
    }

    const [params, name] = [this.variable(), this.variable()];
    const read = typeof by === 'string' ? `${name}=${this.field(params, by)};` : '';
    const general = `if(${name}===void 0){${params}=${this.call(expand, this.name(node), params)};${name}=${this.name(route)}.caseName(${params})}`;
    const names = [undefined, ...[...node.cases!.keys()].slice(0, MAX_CASES)];
    const cases = names.map((text) => {
      const onward = route.case(text);
      const labels = spellingsOf(text).map((spelling) => `case ${this.name(spelling)}:`);
      return onward ? `${labels.join('')}${this.onward(route, onward, params, into)}break;` : '';
    });
    // A name that isn't text may still match a case as text.
    const fallback = node.cases!.size <= MAX_CASES && route.case(OTHER_NAME);
    const other = fallback
      ? `if(typeof ${name}==="string"){${this.onward(route, fallback, params, into)}}else `
      : '';
    return `{let ${params}=${given},${name};${this.#guarded(route, given, read + general)}
switch(${name}){${cases.join('\n')}default:${other}${interpret(`{result:${name}}`)}}}`;
  }

  /** Wraps code that runs a user's function on params, so that what it throws is blamed on the node. */
  #guarded({ node, bound }: Route, given: string | undefined, code: string): string {
    const blamed = this.call(blameParams, 'error', this.name(node), `${given}??${this.name(bound)}`);
    return `try{${code}}catch(error){throw ${blamed}}`;
  }
}

/** A case's name, and the number or boolean that is written the same. */
function spellingsOf(text: string | undefined): unknown[] {
  return [text, ...[Number(text), true, false].filter((value) => `${value}` === text)];
}
