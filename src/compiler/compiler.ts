// Turns a hot plan into one function. Whatever the writers don't spell out becomes a call to the interpreter.
import { compiledSteps, type CompiledSteps } from '../binding/nested.js';
import type { Route } from '../binding/route.js';
import type { Node } from '../graph/node.js';
import type { Code, Plan } from '../plan/plan.js';
import { routeOf, type Compile, type Planner, type Use } from '../plan/planner.js';
import { CallWriter } from './call-writer.js';
import { RouteWriter } from './route-writer.js';

/** The `compile` delegate for one container. */
export function compiler(): Compile {
  let allowed = true;
  return (plan, use) => {
    try {
      return allowed ? compile(plan, use) : undefined;
    } catch (error) {
      // Retry after a stack overflow, but not after a ban on code generation: each retry would report a violation.
      if (error instanceof SyntaxError) throw error;
      allowed = error instanceof RangeError;
      return undefined;
    }
  };
}

function compile(plan: Plan, use: Use): Code<never> {
  const { planner } = plan;
  const nested = new Set<Route>();
  const noteNested = ({ readers }: Node): void => {
    for (const { inner } of readers) if (inner) nested.add(routeOf(planner.of(inner)));
  };
  const writer = new RouteWriter(planner, noteNested);
  const body =
    use === 'fromCall'
      ? writer.build(plan, 'result', { call: 'input', params: 'input.params' })
      : use === 'withParams'
        ? writer.route(routeOf(plan), 'input', 'result')
        : writer.get(plan, 'result');
  for (const route of nested)
    if (!compiledSteps.has(route)) compiledSteps.set(route, compileNested(route, planner, noteNested));
  return writer.generate('plan,input,job,consumer', `const{scope}=job;let slots,result;${body}return result`);
}

function compileNested(route: Route, planner: Planner, noteNested: (node: Node) => void): CompiledSteps {
  const writer = new CallWriter(planner, noteNested);
  const body = writer.route(route, 'input', 'result');
  return writer.generate('binder,input,nesting', `binder.reusable=false;let result;${body}return result`);
}
