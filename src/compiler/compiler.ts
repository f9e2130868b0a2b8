// Turns a hot plan into one function. Each step that the writers don't spell out is a call to the interpreter.
import type { Code } from '../plan/plan.js';
import { routeOf, type Compile } from '../plan/planner.js';
import { RouteWriter } from './route-writer.js';

/** The `compile` service for one container. */
export function compiler(): Compile {
  let allowed = true;
  return (plan, use) => {
    if (!allowed) return undefined;
    try {
      const writer = new RouteWriter(plan.planner);
      const body =
        use === 'fromCall'
          ? writer.build(plan, 'result', { call: 'input', params: 'input.params' })
          : use === 'withParams'
            ? writer.route(routeOf(plan), 'input', 'result')
            : writer.get(plan, 'result');
      const source = `const{scope}=job;let slots,result;${body}return result`;
      return writer.generator.generate<Code<never>>('plan,input,job', source);
    } catch (error) {
      // A full stack passes. A policy that forbids code generation doesn't, and asking again would repeat its report.
      if (error instanceof SyntaxError) throw error;
      allowed = error instanceof RangeError;
      return undefined;
    }
  };
}
