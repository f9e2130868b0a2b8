// The users' side of a run: instances that record what happens to them, and promises that the script settles.
import { isLazy, type Params, type Spec } from './specs.js';
import { Fault, NEVER, Thing, Trace, type Call, type Request } from './trace.js';

/** Constructors that call `lazy` can branch without end. */
const MAX_EAGER_CALLS = 12;

export class World {
  readonly trace = new Trace();
  readonly gates: ((succeed: boolean) => void)[] = [];
  /** How many more constructions and disposers succeed before one throws. */
  readonly fuses = { build: NEVER, disposer: NEVER };
  #eagerCalls = 0;

  given(spec: Spec) {
    const thing = new Thing(`${spec.label}#${this.trace.things.length}`, 0, spec, 'given');
    this.trace.things.push(thing);
    return Object.assign(thing, { made: true, [Symbol.dispose]: () => this.dispose(thing, false) });
  }

  build(spec: Spec, args: unknown[], params?: Params, role: Thing['role'] = 'instance') {
    const name = `${role === 'wrapper' ? 'wrap ' : ''}${spec.label}#${this.trace.things.length}`;
    const born = this.trace.note(
      `build ${name}(${args.map(show).join(', ')}) ${JSON.stringify(params) ?? ''}`,
    );
    const thing = new Thing(name, born, spec, role, args, params);
    this.trace.things.push(thing);
    const dispose = role === 'wrapper' ? 'symbol' : spec.dispose;
    if (dispose === 'symbol' || dispose === 'off' || dispose === 'method')
      Object.assign(thing, {
        [dispose === 'method' ? 'close' : Symbol.dispose]: () => this.dispose(thing, false),
      });
    if (dispose === 'asyncSymbol')
      Object.assign(thing, { [Symbol.asyncDispose]: () => this.dispose(thing, true) });

    const finish = () => {
      thing.made = true;
      thing.ready = role === 'wrapper' || spec.init === 'none';
      return thing;
    };
    thing.settled = born;
    this.#burn('build');
    if (role === 'wrapper') return finish();
    const asked = this.#callLazies(thing, 'atOnce');
    if (!spec.async) return finish();
    const waited = Promise.all([this.#gate(name), ...asked]).then(() =>
      Promise.all(this.#callLazies(thing, 'afterWaiting')),
    );
    return this.#during(thing, waited).then(finish);
  }

  pass(spec: Spec, value: unknown) {
    this.trace.note(`pass ${show(value)} through ${spec.label}`);
    this.#burn('build');
    return spec.async ? this.#gate(spec.label).then(() => value) : value;
  }

  init(thing: Thing) {
    thing.inits++;
    this.trace.note(`init ${thing.name}`);
    this.#burn('build');
    const finish = () => void (thing.ready = true);
    return thing.spec.init === 'async'
      ? this.#during(thing, this.#gate(`init ${thing.name}`)).then(finish)
      : finish();
  }

  dispose(thing: Thing, slowly: boolean) {
    thing.disposals++;
    thing.closed = thing.closing = this.trace.note(`dispose ${thing.name}`);
    if (thing.role === 'instance') this.#callLazies(thing, 'inDisposer');
    this.#burn('disposer');
    if (!slowly) return undefined;
    thing.closed = NEVER;
    return this.#gate(`dispose ${thing.name}`, true).finally(() => {
      thing.closed = this.trace.note(`disposed ${thing.name}`);
    });
  }

  /** Makes a call and records its outcome. The promise, if there is one, never rejects. */
  record(text: string, call: Partial<Call>, action: () => unknown) {
    const began = this.trace.note(text);
    Object.assign(call, { began, ended: NEVER });
    const succeed = (value: unknown) => {
      Object.assign(call, { value, ended: this.trace.note(`${began} gave ${show(value)}`) });
    };
    const fail = (error: any) => {
      const detail = `${error.code} [${error.path}] ${error.message}`;
      Object.assign(call, { error, ended: this.trace.note(`${began} threw ${detail}`) });
    };
    try {
      const result = action();
      return result instanceof Promise ? result.then(succeed, fail) : succeed(result);
    } catch (error) {
      return fail(error);
    }
  }

  request(how: string, request: Omit<Request, keyof Call>, action: () => unknown) {
    this.trace.requests.push(request as Request);
    const { from, dep, params } = request;
    return this.record(
      `${from.name}.${how}(${dep.to}, ${JSON.stringify(params)})`,
      request as Request,
      action,
    );
  }

  callLazy(from: Thing, index: number, params?: Params, eager = false) {
    const dep = from.spec.deps[index]!;
    const request = { from, dep, params, eager, sync: dep.kind === 'lazy' };
    return this.request(dep.kind, request, () => from.args[index](params));
  }

  #callLazies(thing: Thing, when: string) {
    return thing.spec.deps.map((dep, index) =>
      isLazy(dep) && dep.eager === when && this.#eagerCalls++ < MAX_EAGER_CALLS
        ? this.callLazy(thing, index, undefined, true)
        : undefined,
    );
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
  return value instanceof Thing ? value.name : typeof value;
}
