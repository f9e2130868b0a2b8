// Unrolls the interpreter for one node. The source holds only numbered names: classes, keys and values
// come in as arguments, so users' text is never code. Whatever isn't plain goes back to the interpreter.
import { blame } from '../graph/failure.js';
import { builds, type Call, type Node } from '../graph/node.js';
import { assemble, receive } from './construct.js';
import { get, run } from './interpreter.js';
import { ASYNC_DISPOSE, DISPOSE } from './ownership.js';
import type { Job, Runtime } from './state.js';

export type Code = (call: Call, job: Job) => unknown;

/** The deps that one function spells out. The cap keeps code linear where diamonds would double it. */
const MAX_STEPS = 128;

/** A step's node, and those that it is built for. */
interface Site {
  readonly node: Node;
  readonly up: Site | undefined;
}

let serial = 0;

export function compile(root: Node, runtime: Runtime): Code | undefined {
  if (!builds(root) || root.inner || root.lifetime === 'singleton' || root.deps.length > MAX_STEPS)
    return undefined;
  const constants = new Map<unknown, string>();
  const constant = (value: unknown): string => {
    // A `Map` takes 0 and -0 for one key.
    if (Object.is(value, -0)) return '-0';
    if (!constants.has(value)) constants.set(value, `c${constants.size}`);
    return constants.get(value)!;
  };
  const sites: Site[] = [];
  const lines: string[] = [];
  let budget = MAX_STEPS - root.deps.length;
  let variables = 0;
  /** Whether a step so far can have returned a `Pending`. */
  let mayWait = false;

  /** Builds `node` into the variable `v{into}`, using the higher ones for its deps. */
  const emit = (
    node: Node,
    call: string,
    params: string | undefined,
    up: Site | undefined,
    into: number,
  ): void => {
    const site = { node, up };
    const at = `at=${sites.push(site) - 1};`;
    const v = `v${into}`;
    let free = into;
    variables = Math.max(variables, into + Math.max(node.deps.length, 1));
    const args = node.deps.map((dep) => {
      if (dep.ready) return constant(dep.instance);
      const target = free++;
      if ((dep.inline || dep.kind === 'record' || dep.kind === 'all') && dep.deps.length <= budget) {
        const own = dep.inline ? dep.call! : undefined;
        budget -= dep.deps.length;
        emit(
          dep,
          own ? constant(own) : call,
          own?.params === undefined ? undefined : constant(own.params),
          site,
          target,
        );
        return `v${target}`;
      }
      const name = constant(dep);
      const general = `{${at}v${target}=${dep.inline ? `run(${name}.call,job)` : `get(${name},job,${call})`}}`;
      mayWait = true;
      if (dep.lifetime !== 'scoped')
        lines.push(`if(${name}.ready)v${target}=${name}.instance;else${general}`);
      else lines.push(`if(typeof(v${target}=scope.slots?.[${dep.slot}])!=="object")${general}`);
      return `v${target}`;
    });

    const general = `${v}=assemble(${builds(node) ? call : constant(node.handle)},[${args.join()}],job);`;
    lines.push(at, mayWait ? `if(job.waiting)${general}else{` : '{');
    if (node.kind === 'all') {
      lines.push(`${v}=[${args.join()}]`);
    } else if (node.kind === 'record') {
      lines.push(
        `${v}={${(node.target as unknown[]).map((name, i) => `[${constant(name)}]:${args[i]}`).join()}}`,
      );
    } else if (node.simple) {
      const callee = `${node.kind === 'class' ? 'new ' : ''}${constant(node.target)}`;
      const bare = `${callee}(${args.join()})`;
      const { dispose } = node.settings;
      const tests = [
        dispose === undefined ? `${v}?.[A]!==void 0||${v}?.[D]!==void 0` : `${dispose !== false}`,
      ];
      if (node.kind === 'factory') tests.push(`${v} instanceof Promise||${v}?.[Symbol.toStringTag]!==void 0`);
      lines.push(
        `${v}=${params ? `${params}===void 0?${bare}:${callee}(${[...args, params].join()})` : bare};`,
        `if(${tests.join('||')})${v}=receive(${constant(node)},${v},job)`,
      );
    } else {
      lines.push(general);
    }
    lines.push('}');
    mayWait ||= builds(node) && (!node.simple || node.kind === 'factory');
  };
  emit(root, 'call', 'call.params', undefined, 0);

  const fail = (error: unknown, at: number): unknown => {
    for (let site = sites[at]; site; site = site.up) error = blame(error, site.node);
    return error;
  };
  const locals = Array.from({ length: variables }, (_, index) => `,v${index}`).join('');
  const given = { A: ASYNC_DISPOSE, D: DISPOSE, get, run, assemble, receive, fail };
  // Functions with the same source share their type feedback, hence the serial number.
  const source = `"use strict";const[${[...Object.keys(given), ...constants.values()].join()}]=$;
return function build${++serial}(call,job){const{scope}=job;let at=0${locals};try{
${lines.join('\n')}
return v0}catch(error){throw fail(error,at)}}`;
  try {
    return (new Function('$', source) as (values: unknown[]) => Code)([
      ...Object.values(given),
      ...constants.keys(),
    ]);
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // Code generation is forbidden here. Asking again would only repeat a policy report.
    runtime.compileAfter = Infinity;
    return undefined;
  }
}
