// The users' side of a run: instances that record what happens to them, and promises that the script settles.
import { contexts } from './contexts.js';
import { isLazy, type Params, type Spec } from './specs.js';
import { Fault, NEVER, Thing, Trace, type Call, type Callback, type Hook, type Request } from './trace.js';

/** Constructors that call `lazy` can branch without end. */
const MAX_EAGER_CALLS = 12;

/** The points in an instance's life at which its own code runs. */
export type Moment = 'atOnce' | 'afterWaiting' | 'inDisposer' | 'inHook';

export class World {
  readonly trace = new Trace();
  readonly gates: ((succeed: boolean) => void)[] = [];
  /** How many more constructions and disposers succeed before one throws. */
  readonly fuses = { build: NEVER, disposer: NEVER };
  /** The classes that stand for keys. */
  readonly classKeys = new Map<string, { name: string }>();
  eagerCalls = 0;
  /** More that every instance's own code does. */
  onMoment?: (thing: Thing, moment: Moment) => void;

  given(spec: Spec) {
    const thing = new Thing(`${spec.label}#${this.trace.things.length}`, 0, spec, 'given');
    this.trace.things.push(thing);
    return Object.assign(thing, { made: true, [Symbol.dispose]: () => this.dispose(thing, false) });
  }

  build(
    spec: Spec,
    args: unknown[],
    params?: Params,
    role: Thing['role'] = 'instance',
    Class?: Thing['Class'],
  ) {
    const name = `${role === 'wrapper' ? 'wrap ' : ''}${spec.label}#${this.trace.things.length}`;
    const born = this.#noteCallback(
      `build ${name}(${args.map(show).join(', ')}) ${JSON.stringify(params) ?? ''}`,
    );
    const thing = new Thing(name, born, spec, role, args, params);
    this.trace.things.push(thing);
    Object.assign(thing, { Class, builtIn: contexts.getStore() });
    const { dispose, init, async } = thing.recipe;
    if (dispose === 'symbol' || dispose === 'off' || dispose === 'method')
      Object.assign(thing, {
        [dispose === 'method' ? 'close' : Symbol.dispose]: () => this.dispose(thing, false),
      });
    if (dispose === 'asyncSymbol')
      Object.assign(thing, { [Symbol.asyncDispose]: () => this.dispose(thing, true) });

    const finish = () => {
      thing.made = true;
      thing.ready = init === 'none';
      return thing;
    };
    thing.settled = born;
    this.#burn('build');
    const asked = this.#runOwnCode(thing, 'atOnce');
    if (!async) return finish();
    const waited = Promise.all([this.#gate(name), ...asked]).then(() =>
      Promise.all(this.#runOwnCode(thing, 'afterWaiting')),
    );
    return this.#during(thing, waited).then(finish);
  }

  pass(spec: Spec, value: unknown) {
    this.#noteCallback(`pass ${show(value)} through ${spec.label}`);
    this.watch('pass', spec);
    this.#burn('build');
    if (!spec.async) return value;
    const { log, passes } = this.trace;
    const pass = { spec, born: log.length, settled: NEVER };
    passes.push(pass);
    const gate = this.#gate(spec.label);
    const end = () => (pass.settled = log.length);
    gate.then(end, end);
    return gate.then(() => value);
  }

  watch(kind: Callback['kind'], spec: Spec, params?: Params) {
    // Creation checks bound params, and serves no call.
    if (this.trace.scopes.length)
      this.trace.callbacks.push({ kind, spec, context: contexts.getStore(), asker: params?.asker });
  }

  init(thing: Thing) {
    thing.initIn = contexts.getStore();
    thing.inits++;
    this.#noteCallback(`init ${thing.name}`);
    this.#burn('build');
    const finish = () => void (thing.ready = true);
    return thing.recipe.init === 'async'
      ? this.#during(thing, this.#gate(`init ${thing.name}`)).then(finish)
      : finish();
  }

  dispose(thing: Thing, slowly: boolean) {
    thing.disposals++;
    thing.disposedIn = contexts.getStore();
    thing.closed = thing.closing = this.#noteCallback(`dispose ${thing.name}`);
    if (thing.role !== 'given') this.#runOwnCode(thing, 'inDisposer');
    this.#burn('disposer');
    if (!slowly) return undefined;
    thing.closed = NEVER;
    return this.#gate(`dispose ${thing.name}`, true).finally(() => {
      thing.closed = this.trace.note(`disposed ${thing.name}`);
    });
  }

  hook(kind: Hook['kind'], thing: Thing, slowly: boolean) {
    const name = `${kind} ${thing.name}`;
    const began = this.#noteCallback(name);
    const hook = { kind, thing, began, ended: began, succeeded: false, context: contexts.getStore() };
    this.trace.hooks.push(hook);
    this.onMoment?.(thing, 'inHook');
    this.#burn(kind === 'start' ? 'build' : 'disposer');
    const succeed = () => void (hook.succeeded = true);
    if (!slowly) return succeed();
    hook.ended = NEVER;
    return this.#gate(name, kind === 'stop')
      .then(succeed)
      .finally(() => (hook.ended = this.trace.note(`end of ${name}`)));
  }

  /** Makes a call and records its outcome. The promise, if there is one, never rejects. */
  record(text: string, call: Partial<Call>, action: () => unknown) {
    const began = this.trace.note(text);
    Object.assign(call, { began, ended: NEVER, madeIn: contexts.getStore() });
    const succeed = (value: unknown) => {
      Object.assign(call, { value, ended: this.trace.note(`${began} gave ${show(value)}`) });
    };
    const fail = (error: any) => {
      const detail = `${error.code} [${error.path}] ${error.message}`;
      Object.assign(call, { error, ended: this.trace.note(`${began} threw ${detail}`) });
    };
    try {
      const result = contexts.run(call as Call, action);
      return result instanceof Promise ? result.then(succeed, fail) : succeed(result);
    } catch (error) {
      return fail(error);
    }
  }

  request(how: string, request: Omit<Request, keyof Call>, action: (params?: Params) => unknown) {
    this.trace.requests.push(request as Request);
    const { from, dep, params } = request;
    const text = `${from.name}.${how}(${dep.to}, ${JSON.stringify(params)})`;
    // Only params that already have an `n` can take another field and mean the same.
    return this.record(text, request as Request, () =>
      action(params?.n === undefined ? params : { ...params, asker: (request as Request).began }),
    );
  }

  callLazy(from: Thing, index: number, params?: Params, eager = false) {
    const dep = from.spec.deps[index]!;
    const request = { from, dep, params, eager, sync: dep.kind === 'lazy' };
    return this.request(dep.kind, request, from.args[index]);
  }

  #runOwnCode(thing: Thing, when: Moment) {
    this.onMoment?.(thing, when);
    return thing.recipe.deps.map((dep, index) =>
      isLazy(dep) && dep.eager === when && this.eagerCalls++ < MAX_EAGER_CALLS
        ? this.callLazy(thing, index, undefined, true)
        : undefined,
    );
  }

  #noteCallback(text: string) {
    return this.trace.note(`${text} for ${contexts.getStore()?.began ?? 'no call'}`);
  }

  #during(thing: Thing, work: Promise<unknown>) {
    thing.settled = NEVER;
    return work.finally(() => (thing.settled = this.trace.note(`settled ${thing.name}`)));
  }

  #gate(name: string, inDisposer = false) {
    return new Promise<void>((resolve, reject) => {
      this.gates.push((succeed) => {
        this.trace.note(`${succeed ? 'fulfil' : 'reject'} ${name}`);
        if (succeed) resolve();
        else reject(this.#fault(inDisposer));
      });
    });
  }

  #burn(fuse: 'build' | 'disposer') {
    if (this.fuses[fuse]-- > 0) return;
    this.fuses[fuse] = NEVER;
    throw this.#fault(fuse === 'disposer');
  }

  #fault(inDisposer: boolean) {
    const fault = new Fault(this.trace.note('  which throws'), inDisposer);
    this.trace.faults.push(fault);
    return fault;
  }
}

function show(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`;
  return (typeof value === 'object' && (value as Thing | null)?.name) || typeof value;
}
