// Unrolls the interpreter for one node. Whatever isn't plain goes back to the interpreter.
import { blame } from '../graph/failure.js';
import { builds, type Call, type Node } from '../graph/node.js';
import { Pending } from '../graph/pending.js';
import { assemble, receive } from './construct.js';
import { Generator } from './generator.js';
import { fillWhenReady } from './held.js';
import { get, run } from './interpreter.js';
import { adoptInScope, ASYNC_DISPOSE, DISPOSE } from './ownership.js';
import { BUILDING, type Job, type Runtime } from './state.js';

export type Code = (call: Call, job: Job) => unknown;

/** The deps that one function spells out. The cap keeps code linear where diamonds would double it. */
const MAX_STEPS = 128;

/** A step's node, and those that it is built for. */
interface Site {
  readonly node: Node;
  readonly up: Site | undefined;
}

export function compile(root: Node, runtime: Runtime): Code | undefined {
  if (!builds(root) || root.inner || root.lifetime === 'singleton' || root.deps.length > MAX_STEPS)
    return undefined;
  const unroller = new Unroller(root, runtime);
  unroller.emit(root, 'call', 'call.params', undefined, 0);
  const { sites, lines, generator, variables } = unroller;

  const fail = (error: unknown, at: number, slots: unknown[]): unknown => {
    for (let site = sites[at]; site; site = site.up) {
      if (site.up && site.node.lifetime === 'scoped') slots[site.node.slot] = undefined;
      error = blame(error, site.node);
    }
    return error;
  };
  const locals = Array.from({ length: variables }, (_, index) => `,v${index}`).join('');
  const body = `const{scope}=job;let at=0,s${locals};try{
${lines.join('\n')}
return v0}catch(error){throw fail(error,at,s)}`;
  const helpers = {
    A: ASYNC_DISPOSE,
    D: DISPOSE,
    B: BUILDING,
    get,
    run,
    assemble,
    receive,
    adoptInScope,
    fillWhenReady,
    Pending,
    fail,
  };
  return generator.generate<Code>('call,job', body, helpers, runtime, unroller.declarations.join('\n'));
}

const DISPOSABLE = (v: string): string => `${v}?.[A]!==void 0||${v}?.[D]!==void 0`;

class Unroller {
  readonly generator = new Generator();
  readonly sites: Site[] = [];
  readonly lines: string[] = [];
  readonly declarations: string[] = [];
  variables = 0;
  #budget: number;
  /** Whether a step so far can have returned a `Pending`. */
  #mayWait = false;
  /** The scoped nodes that have been spelled out. Wherever one comes again, it is in its slot. */
  readonly #spelled = new Set<Node>();
  /** Without `lazy` or `scopes`, a scoped class with no transient deps needs no job of its own. */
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
      const { dispose } = node.settings;
      const tests = [dispose === undefined ? DISPOSABLE(v) : `${dispose !== false}`];
      if (node.kind === 'factory') tests.push(`${v} instanceof Promise||${v}?.[Symbol.toStringTag]!==void 0`);
      lines.push(
        `${v}=${params ? `${params}===void 0?${bare}:${callee}(${[...args, params].join()})` : bare};`,
        `if(${tests.join('||')})${v}=receive(${generator.name(node)},${v},job)`,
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
      const general = `{${at}${v}=${dep.inline ? `run(${name}.call,job)` : `get(${name},job,${call})`}}`;
      if (fits && (dep.inline || dep.kind === 'record' || dep.kind === 'all')) {
        const own = dep.inline ? dep.call : undefined;
        const params = own?.params === undefined ? undefined : generator.name(own.params);
        this.#budget -= dep.deps.length;
        this.emit(dep, own ? generator.name(own) : call, params, site, free);
      } else if (dep.lifetime === 'scoped') {
        lines.push(`if(typeof(${v}=(s=scope.slots)?.[${dep.slot}])!=="object"){`);
        if (fits && this.#isPlainScoped(dep)) this.#emitScoped(dep, site, free, general);
        else lines.push(general);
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

  #isPlainScoped(node: Node): boolean {
    const plain = node.simple && node.kind === 'class' && node.ownCall === node.handle;
    const cached = node.deps.every((dep) => dep.binding !== undefined);
    return this.#inlinesScoped && plain && cached && !this.#spelled.has(node);
  }

  #emitScoped(node: Node, up: Site, into: number, general: string): void {
    const { generator, lines } = this;
    const [v, slot, name] = [`v${into}`, `s[${node.slot}]`, generator.name(node)];
    const { dispose } = node.settings;
    const construct = (target: string, args: readonly string[]): string =>
      `${target}=new ${generator.name(node.target)}(${args.join()});` +
      `if(${dispose === undefined ? DISPOSABLE(target) : dispose !== false})adoptInScope(${name},${target},scope);`;
    this.#spelled.add(node);
    this.#budget -= node.deps.length;
    lines.push(`if(${v}!==void 0||s===void 0||scope.parent===void 0)${general}else{${slot}=B;`);
    const { at, args } = this.#deps(node, 'void 0', up, into);
    const waits = args.filter((arg) => arg.startsWith('v')).map((arg) => `${arg} instanceof Pending`);
    if (waits.length) {
      const later = `(a,scope)=>{let ${construct(
        'x',
        args.map((_, index) => `a[${index}]`),
      )}return x}`;
      const made = `later${node.slot}`;
      this.declarations.push(`const ${made}=${later};`);
      lines.push(
        `if(job.waiting&&(${waits.join('||')}))${v}=fillWhenReady(${name},scope,[${args.join()}],${made});else`,
      );
    }
    lines.push(`{${at}${construct(v, args)}${slot}=${v}}}`);
  }
}
