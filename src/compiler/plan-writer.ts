// Writes the code that gets and builds instances. Most methods mirror the interpreter's function of the same
// name. They return statements that leave the instance, or a `Pending`, in the variable `into`.
import type { Call } from '../binding/call.js';
import type { Route } from '../binding/route.js';
import type { Name } from '../definitions/model.js';
import { publicKeyOf } from '../graph/node.js';
import { prepare, receive, combine } from '../interpreter/construct.js';
import { get, run } from '../interpreter/interpreter.js';
import { acquire, ASYNC_DISPOSE, claim, DISPOSE, keep } from '../lifetimes/ownership.js';
import { BUILDING, emptySlot, fillSlot, slotsOf, UNDEFINED } from '../lifetimes/slots.js';
import { Job } from '../lifetimes/state.js';
import { resume } from '../lifetimes/waiting.js';
import { blame } from '../outcomes/failure.js';
import { blameAliasLater, Pending } from '../outcomes/pending.js';
import { fieldOf } from '../params/fields.js';
import { consumerBelow } from '../plan/consumers.js';
import type { Plan } from '../plan/plan.js';
import { routeOf, type Planner } from '../plan/planner.js';
import { Generator } from './generator.js';

/** How many deps one function may inline. The cap keeps code linear where diamonds would double it. */
const MAX_SIZE = 128;
/** What a scoped instance adds to that count: it takes more code than a transient, and is built less often. */
const SCOPED_SIZE = 8;

/** The expressions that an instance is built from. */
export interface Operands {
  readonly call?: string;
  readonly params?: string | undefined;
  /** Writes the code for the target of a wrap or an alias, if the target is known at compile time. */
  readonly inner?: (into: string) => string;
  /** For a scoped instance, the variable that holds its job, or `undefined` while none has been needed. */
  readonly lazyJob?: string;
}

export abstract class PlanWriter extends Generator {
  /** The expression for the current job. A scoped instance's job is made on its first evaluation. */
  protected job = 'job';
  /** The expression for the current instance's consumer. */
  protected consumer = 'consumer';
  #size = 0;
  /** The scoped plans whose construction has been written. Later uses usually find the slot filled. */
  readonly #spelledOut = new Set<Plan>();

  constructor(readonly planner: Planner) {
    super();
  }

  /** @param given the variable that has the caller's params, if there are any */
  abstract route(route: Route, given: string | undefined, into: string): string;

  get(plan: Plan, into: string, owner: Operands = {}): string {
    const { strategy, node, call } = plan;
    if (node.kind === 'param') return `${into}=${this.field(owner.params ?? 'void 0', node.target)};`;
    if (strategy === 'consumer') return `${into}=${this.consumer};`;
    if ((strategy === 'record' || strategy === 'all' || strategy === 'field') && this.spend(plan.deps.length))
      return this.#list(plan, into, owner);
    const read = (strategy === 'record' || strategy === 'nested') && owner.call;
    if (node.marker)
      return `${into}=${this.call(get, this.name(plan), read || 'void 0', this.job, this.consumer)};`;
    return call ? this.run(call, into) : this.route(routeOf(plan), undefined, into);
  }

  /** One of a plan's deps. Mirrors `consumerFor`. */
  protected dep(dep: Plan, plan: Plan, into: string, owner?: Operands): string {
    return dep.node.marker ? this.get(dep, into, owner) : this.#below(plan, () => this.get(dep, into, owner));
  }

  #below(plan: Plan, write: () => string): string {
    const { consumer } = this;
    const { identity, node } = plan.owner ?? plan;
    if (identity)
      this.consumer =
        node.key === undefined ? this.call(consumerBelow, this.name(plan), consumer) : this.name(identity);
    const code = write();
    this.consumer = consumer;
    return code;
  }

  run(call: Call, into: string): string {
    const plan = this.planner.of(call.node);
    const interpreted = `${into}=${this.call(run, this.name(plan), this.name(call), this.job, this.consumer)};`;
    if (plan.strategy === 'singleton')
      return `if((${into}=${this.name(plan)}.instance)===void 0)${interpreted}`;
    if (plan.strategy === 'scoped') return this.#scoped(plan, into, interpreted);
    if (plan.strategy === 'flyweight') return this.flyweight(plan, call, into, interpreted);
    return this.fits(plan) ? this.build(plan, into, this.#fixed(call)) : interpreted;
  }

  protected abstract flyweight(plan: Plan, call: Call, into: string, interpreted: string): string;

  build(plan: Plan, into: string, operands: Operands): string {
    const { node, deps } = plan;
    if (plan.making === 'inner') {
      const later = plan.mayWait ? `${into}=${this.call(blameAliasLater, into, this.name(node))};` : '';
      return this.blaming(plan, this.#inner(plan, into, operands)) + later;
    }
    const values = [...(node.inner ? [node.inner] : []), ...deps].map(() => this.variable());
    const own = values.slice(values.length - deps.length);
    const wrapped = node.inner ? this.#inner(plan, values[0]!, operands) : '';
    const code = deps.map((dep, index) => this.dep(dep, plan, own[index]!, operands)).join('\n');
    const mayWait = values.filter((_, index) => deps[index - values.length + deps.length]?.mayWait !== false);
    const later = mayWait.length ? this.#constructLater(plan, into, values, operands.params) : '';
    const made = `${this.#ifPending(mayWait, later)}{${this.#construct(plan, into, values, operands)}}`;
    const finished = plan.mayWait ? this.#ifPending([into], `${into}.node=${this.name(node)};`) + ';' : '';
    return this.blaming(plan, `${declared(values)}${wrapped}${code}${made}${finished}`);
  }

  protected blaming({ node }: Plan, code: string): string {
    return `try{${code}}catch(error){throw ${this.call(blame, 'error', this.name(node))}}`;
  }

  /** Reserves room in this function for the plan's construction. Returns false if there is none. */
  protected fits({ deps }: Plan): boolean {
    return this.spend(deps.length || 1);
  }

  protected spend(size: number): boolean {
    const fits = this.#size + size <= MAX_SIZE;
    if (fits) this.#size += size;
    return fits;
  }

  protected field(params: string, name: Name): string {
    const general = this.call(fieldOf, params, this.name(name));
    if (name in Object.prototype) return general;
    return `typeof ${params}==="object"&&${params}!==null?(${params})[${this.name(name)}]:${general}`;
  }

  #fixed(call: Call): Operands {
    const params = call.params === undefined ? undefined : this.name(call.params);
    return { call: this.name(call), params, inner: (into) => this.run(call.inner!, into) };
  }

  #inner(plan: Plan, into: string, { inner, call }: Operands): string {
    const innerPlan = `${this.name(this.planner)}.of(${call}.inner.node)`;
    return this.#below(
      plan,
      () =>
        inner?.(into) ?? `${into}=${this.call(run, innerPlan, `${call}.inner`, this.job, this.consumer)};`,
    );
  }

  #list(plan: Plan, into: string, owner: Operands): string {
    const { deps, node } = plan;
    const values = deps.map(() => this.variable());
    const code = deps.map((dep, index) => this.dep(dep, plan, values[index]!, owner)).join('\n');
    const mayWait = values.filter((_, index) => deps[index]!.mayWait);
    const later = `${into}=${this.call(combine, this.name(node), `[${values}]`)};`;
    return `{${declared(values)}${code}${this.#ifPending(mayWait, later)}${into}=${this.#combine(plan, values)};}`;
  }

  #combine({ strategy, node }: Plan, values: readonly string[]): string {
    const names = node.kind === 'record' || node.kind === 'field' ? node.target : node.deps.map(publicKeyOf);
    const each = (write: (name: string, index: number) => string): string =>
      names.map((name, index) => write(this.name(name), index)).join('');
    if (strategy === 'record') return `{${each((name, index) => `[${name}]:${values[index]},`)}}`;
    if (strategy === 'field') return values[0] + each((name) => `?.[${name}]`);
    return node.settings.keyed
      ? `new Map()${each((name, index) => `.set(${name},${values[index]})`)}`
      : `[${values}]`;
  }

  /** Mirrors `single`. A plan that `reenters` is left to the interpreter, which tracks who waits for whom. */
  #scoped(plan: Plan, into: string, interpreted: string): string {
    const { ownCall, slot, node } = plan;
    const read = `${into}=(slots??=scope.parent&&${this.call(slotsOf, 'scope')})?.[${slot}];`;
    const unusual = `if(${into}===void 0||typeof ${into}==="symbol")${interpreted}`;
    const { bindings } = plan.planner;
    const bound = bindings.boundParams(node);
    const isKnown = ownCall ?? (bound && !bound.route && !node.inner && !node.cases);
    const isNew = isKnown && node.kind !== 'input' && !plan.reenters && !this.#spelledOut.has(plan);
    if (!isNew || !this.spend(SCOPED_SIZE + plan.deps.length)) return read + unusual;

    this.#spelledOut.add(plan);
    const [outer, own] = [this.job, this.variable()];
    const job = (this.job = `(${own}??=new ${this.name(Job)}(scope,scope,job,false))`);
    const code = ownCall
      ? this.build(plan, into, { ...this.#fixed(ownCall), lazyJob: own })
      : this.route(bindings.ownRoute(node), undefined, into);
    this.job = outer;
    const failed = this.call(emptySlot, this.name(plan), 'scope', own, 'error');
    const needsJob = `${own}!==void 0${plan.mayWait ? `||${into} instanceof ${this.name(Pending)}` : ''}`;
    return `${read}if(${into}===void 0&&slots!==void 0){let ${own};slots[${slot}]=${this.name(BUILDING)};
try{${code}}catch(error){throw ${failed}}
if(${needsJob})${this.call(fillSlot, this.name(plan), job, into)};
else slots[${slot}]=${into}===void 0?${this.name(UNDEFINED)}:${into}}else ${unusual}`;
  }

  #constructLater(plan: Plan, into: string, values: readonly string[], params: string | undefined): string {
    const { job } = this;
    this.job = 'job';
    const code = this.#construct(
      plan,
      'result',
      values.map((_, index) => `values[${index}]`),
      { params: params && 'params' },
    );
    this.job = job;
    const continuation = this.function('values,job,params', `let result;${code}return result`);
    return `${into}=${this.call(resume, `[${values}]`, job, continuation, params ?? 'void 0')};`;
  }

  #construct(plan: Plan, into: string, values: readonly string[], { params, lazyJob }: Operands): string {
    const { node, making, container, fields, traits, dispose } = plan;
    const args = values.slice(0, values.length - (fields?.length ?? 0));
    const wrapped = node.inner ? values[0]! : 'void 0';
    const target = traits ? `${this.name(traits)}.classFor(${params})` : this.name(node.target);
    const method = making === 'method' ? `[${this.name(node.settings.via)}]` : '';
    const callee = making === 'new' ? `new(${target})` : target + method;
    const appends = params !== undefined && !node.readers.length;
    const made = `${appends ? `${params}!==void 0?${callee}(${[...args, params]}):` : ''}${callee}(${args})`;

    // `receive` is needed only for a promise, a wrap that returns its input, or a read of a disposer that throws.
    const [asyncDispose, syncDispose] = [ASYNC_DISPOSE, DISPOSE].map(
      (symbol) => `${into}?.[${this.name(symbol)}]`,
    );
    const disposer =
      dispose === undefined ? `${asyncDispose}??${syncDispose}` : dispose === false ? 'void 0' : 'null';
    const isPromise =
      making === 'new' ? '' : `${into} instanceof Promise||${into}?.[Symbol.toStringTag]==="Promise"||`;
    const isOfClass = making === 'new' ? `${into} instanceof ${this.name(node.target)}` : 'false';
    const claimFor = (scope: string, owner: string): string =>
      this.call(claim, this.name(plan), into, scope, owner, 'close', isOfClass);
    const acquired = `const own=${this.job};${this.call(acquire, 'own', claimFor('own.scope', 'own.owner'))}`;
    const isLast = lazyJob !== undefined && !plan.prepares;
    const adopted = isLast
      ? `if(${lazyJob}===void 0)${this.call(keep, 'scope', claimFor('scope', 'scope'))};else{${acquired}}`
      : acquired;
    const received = `let unusual,close;try{unusual=${isPromise}${node.inner ? `${into}===${wrapped}` : false};if(!unusual)close=${disposer}}catch{unusual=true}
if(unusual)${into}=${this.call(receive, this.name(plan), into, this.job, wrapped)};
else if(close!==void 0){${adopted}}`;
    if (!plan.prepares) return `${into}=${made};${received}`;

    const fieldValues = fields ? `[${values.slice(args.length)}]` : 'void 0';
    const prepared = this.call(prepare, this.name(plan), into, this.job, wrapped, fieldValues, 'started');
    return `const started=${container.onBuild ? 'performance.now()' : 0};${into}=${made};${received}${into}=${prepared};`;
  }

  /** Runs `code` if any value is a `Pending`. It ends in `else`, for the caller to complete. */
  #ifPending(values: readonly string[], code: string): string {
    const tests = values.map((value) => `${value} instanceof ${this.name(Pending)}`);
    return tests.length ? `if(${tests.join('||')})${code}else ` : '';
  }
}

function declared(variables: readonly string[]): string {
  return variables.length ? `let ${variables};` : '';
}
