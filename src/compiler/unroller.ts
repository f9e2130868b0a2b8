// Writes the steps of one generated function. In its source, `v0`, `v1`... hold deps, `s` is the scope's
// slots, `at` says which step is running, and `A` and `D` are the two dispose symbols. `B` and `U` are
// `BUILDING` and `UNDEFINED`.
import { blame } from '../outcomes/failure.js';
import { builds, type Node } from '../graph/node.js';
import { Generator } from './generator.js';
import type { Runtime } from '../lifetimes/state.js';

/** The deps that one function spells out. The cap keeps code linear where diamonds would double it. */
export const MAX_STEPS = 128;
/** The scoped nodes among them. Each takes far more code than a transient, and is built less often. */
const MAX_SCOPED = 12;

/** Code that only fills slots may have no job, until a step needs one to say that it waits. */
const JOB = '(job??=new Job(scope,scope))';

/** A step's node, and those that it is built for. */
export interface Site {
  readonly node: Node;
  readonly up: Site | undefined;
}

export function blameSite(error: unknown, site: Site | undefined): unknown {
  return site ? blameSite(blame(error, site.node), site.up) : error;
}

/** The test for whether the instance in `v` has a disposer. */
function hasDisposer({ settings: { dispose } }: Node, v: string): string {
  return dispose === undefined ? `${v}?.[A]!==void 0||${v}?.[D]!==void 0` : `${dispose !== false}`;
}

/** The test for whether `v` is a promise, of any realm. */
function isPromise(v: string): string {
  return `${v} instanceof Promise||${v}?.[Symbol.toStringTag]==="Promise"`;
}

/** An `if` whose test reads a user's object. Should that throw, the slow way finds out why. */
function when(test: string): string {
  return `try{var t=${test}}catch{t=true}if(t)`;
}

export class Unroller {
  readonly generator = new Generator();
  readonly sites: Site[] = [];
  readonly lines: string[] = [];
  variables = 0;
  #budget: number;
  /** Whether a step so far can have returned a `Pending`. */
  #mayWait = false;
  /** The scoped nodes that have been spelled out. Wherever one comes again, it is in its slot. */
  readonly #spelled = new Set<Node>();
  /** Without `lazy` or `scopes`, a scoped node with only cached deps needs no job of its own. */
  readonly #inlinesScoped: boolean;

  constructor(root: Node, runtime: Runtime) {
    this.#budget = MAX_STEPS - root.deps.length;
    this.#inlinesScoped = !runtime.graph.reentrant;
  }

  /** Builds `node` into the variable `v{into}`, using the higher ones for its deps. */
  emit(node: Node, call: string, params: string | undefined, up: Site | undefined, into: number): void {
    const { generator, lines } = this;
    const v = `v${into}`;
    const { at, args } = this.#deps(node, call, up, into);
    const general = `${v}=assemble(${builds(node) ? call : generator.name(node.handle)},[${args.join()}],job);`;
    lines.push(at, this.#mayWait ? `if(job.waiting)${general}else{` : '{');
    if (node.kind === 'all') {
      lines.push(`${v}=[${args.join()}]`);
    } else if (node.kind === 'record') {
      const fields = (node.target as unknown[]).map(
        (name, index) => `[${generator.name(name)}]:${args[index]}`,
      );
      lines.push(`${v}={${fields.join()}}`);
    } else if (node.simple) {
      const callee = `${node.kind === 'class' ? 'new ' : ''}${generator.name(node.target)}`;
      const bare = `${callee}(${args.join()})`;
      const tests = [hasDisposer(node, v)];
      if (node.kind === 'factory') tests.push(isPromise(v));
      lines.push(
        `${v}=${params ? `${params}===void 0?${bare}:${callee}(${[...args, params].join()})` : bare};`,
        `${when(tests.join('||'))}${v}=receive(${generator.name(node)},${v},job)`,
      );
    } else {
      lines.push(general);
    }
    lines.push('}');
    this.#mayWait ||= builds(node) && (!node.simple || node.kind === 'factory');
  }

  /** Emits the steps for a node's deps. Returns its arguments, and the statement that lays a failure to it. */
  #deps(node: Node, call: string, up: Site | undefined, into: number): { at: string; args: string[] } {
    const { generator, lines } = this;
    const site = { node, up };
    const at = `at=${this.sites.push(site) - 1};`;
    let free = into;
    this.variables = Math.max(this.variables, into + Math.max(node.deps.length, 1));
    const args = node.deps.map((dep) => {
      if (dep.ready) return generator.name(dep.instance);
      const v = `v${free}`;
      const name = generator.name(dep);
      const fits = dep.deps.length <= this.#budget;
      const general = `{${at}${v}=${dep.inline ? `run(${name}.call,job)` : `get(${name},${JOB},${call})`}}`;
      if (fits && (dep.inline || dep.kind === 'record' || dep.kind === 'all')) {
        const own = dep.inline ? dep.call : undefined;
        const params = own?.params === undefined ? undefined : generator.name(own.params);
        this.#budget -= dep.deps.length;
        this.emit(dep, own ? generator.name(own) : call, params, site, free);
      } else if (dep.lifetime === 'scoped') {
        lines.push(`if(typeof(${v}=(s??=scope.slots)?.[${dep.slot}])!=="object"){`);
        if (fits && this.isJobless(dep)) {
          this.#budget -= dep.deps.length;
          // Anything else in the slot, or no scope, is for the interpreter.
          lines.push(`if(${v}!==void 0||s===void 0||scope.parent===void 0)${general}else{`);
          this.emitJobless(dep, site, free);
          lines.push('}');
        } else {
          lines.push(general);
        }
        lines.push('}');
        this.#mayWait = true;
      } else {
        lines.push(`if(${name}.ready)${v}=${name}.instance;else${general}`);
        this.#mayWait = true;
      }
      free++;
      return v;
    });
    return { at, args };
  }

  isJobless(node: Node): boolean {
    const plain = node.lifetime === 'scoped' && node.simple && node.ownCall === node.handle;
    const cached = node.deps.every((dep) => dep.binding !== undefined);
    return (
      this.#inlinesScoped && plain && cached && !this.#spelled.has(node) && this.#spelled.size < MAX_SCOPED
    );
  }

  /** Fills the node's empty slot, at once or when what it waits for is there. */
  emitJobless(node: Node, up: Site | undefined, into: number): void {
    const { generator, lines } = this;
    const [v, slot, name] = [`v${into}`, `s[${node.slot}]`, generator.name(node)];
    const [keep, later] = [`keep${node.slot}`, `later${node.slot}`];
    const target = generator.name(node.target);
    const isClass = node.kind === 'class';
    const adopt = (x: string): string => {
      const standard =
        isClass && node.settings.dispose === undefined && `${x} instanceof ${target}&&(${x}[A]??${x}[D])`;
      const close = `try{var c=${standard}}catch{c=false}`;
      return `{${when(hasDisposer(node, x))}{${close}adoptInScope(${name},${x},scope,c)}}`;
    };
    const make = (x: string, args: readonly string[]): string =>
      isClass
        ? `${x}=new ${target}(${args.join()});${adopt(x)}`
        : `${x}=${target}(${args.join()});if(isPromise(${x}))${x}=awaiting(${x},${keep},scope);else ${adopt(x)}`;
    const postpone = (pending: string): string =>
      `{${JOB}.waiting=true;${v}=fillLater(${name},scope,${pending})}else `;

    this.#spelled.add(node);
    lines.push(`${slot}=B;`);
    const { at, args } = this.#deps(node, 'void 0', up, into);
    const waits = args.filter((arg) => arg.startsWith('v')).map((arg) => `${arg} instanceof Pending`);
    if (!isClass) generator.preamble += `const ${keep}=(x,scope)=>{${adopt('x')}return x};`;
    if (waits.length) {
      const arrived = args.map((_, index) => `a[${index}]`);
      generator.preamble += `const ${later}=(a,scope)=>{let ${make('x', arrived)}return x};`;
      lines.push(
        `if(job?.waiting&&(${waits.join('||')}))${postpone(`Pending.all([${args.join()}],${later})`)}`,
      );
    }
    const fill = isClass
      ? `${slot}=${v}`
      : `if(${v} instanceof Pending)${postpone(v)}${slot}=${v}===void 0?U:${v}`;
    lines.push(`{${at}${make(v, args)}${fill}}`);
  }
}
