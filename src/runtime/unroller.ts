// Writes the steps of one generated function. In its source, `v0`, `v1`... hold deps, `s` is the scope's
// slots, `at` says which step is running, and `A`, `D` and `B` are the two dispose symbols and `BUILDING`.
import { builds, type Node } from '../graph/node.js';
import { Generator } from './generator.js';
import type { Runtime } from './state.js';

/** The deps that one function spells out. The cap keeps code linear where diamonds would double it. */
export const MAX_STEPS = 128;
/** The scoped classes among them. Each takes far more code than a transient, and is built less often. */
const MAX_SCOPED = 12;

/** A step's node, and those that it is built for. */
interface Site {
  readonly node: Node;
  readonly up: Site | undefined;
}

/** The test for whether the instance in `v` has a disposer. */
function hasDisposer({ settings: { dispose } }: Node, v: string): string {
  return dispose === undefined ? `${v}?.[A]!==void 0||${v}?.[D]!==void 0` : `${dispose !== false}`;
}

export class Unroller {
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
      const tests = [hasDisposer(node, v)];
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
        lines.push(`if(typeof(${v}=(s??=scope.slots)?.[${dep.slot}])!=="object"){`);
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
    return (
      this.#inlinesScoped && plain && cached && !this.#spelled.has(node) && this.#spelled.size < MAX_SCOPED
    );
  }

  /** Fills an empty slot. Anything else in it, or no scope, is for the `general` statement. */
  #emitScoped(node: Node, up: Site, into: number, general: string): void {
    const { generator, lines } = this;
    const [v, slot, name] = [`v${into}`, `s[${node.slot}]`, generator.name(node)];
    const Class = generator.name(node.target);
    const construct = (x: string, args: readonly string[]): string => {
      const standard = node.settings.dispose === undefined && `${x} instanceof ${Class}&&(${x}[A]??${x}[D])`;
      return `${x}=new ${Class}(${args.join()});if(${hasDisposer(node, x)})adoptInScope(${name},${x},scope,${standard});`;
    };
    this.#spelled.add(node);
    this.#budget -= node.deps.length;
    lines.push(`if(${v}!==void 0||s===void 0||scope.parent===void 0)${general}else{${slot}=B;`);
    const { at, args } = this.#deps(node, 'void 0', up, into);
    const waits = args.filter((arg) => arg.startsWith('v')).map((arg) => `${arg} instanceof Pending`);
    if (waits.length) {
      const arrived = args.map((_, index) => `a[${index}]`);
      const made = `later${node.slot}`;
      this.declarations.push(`const ${made}=(a,scope)=>{let ${construct('x', arrived)}return x};`);
      lines.push(
        `if(job.waiting&&(${waits.join('||')}))${v}=fillWhenReady(${name},scope,[${args.join()}],${made});else`,
      );
    }
    lines.push(`{${at}${construct(v, args)}${slot}=${v}}}`);
  }
}
