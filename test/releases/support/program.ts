// A program as plain data: steps that create containers and scopes, and steps that use them.

export type Params = string | Record<string, unknown>;

export type Lifetime =
  | 'transient'
  | 'singleton'
  | 'scoped'
  | 'flyweight'
  | 'boundedFlyweight'
  | 'keyedFlyweight'
  | 'scopedFlyweight'
  | 'weakFlyweight';

export type Schema = 'Defaults' | 'Strict' | 'Loose' | 'NeedsHost' | 'OwnType';

/** `key`, `field(key, field)`, or the record `{ [into]: key }`. */
export interface Source {
  key: string;
  field?: string;
  into?: string;
}

interface Marker {
  kind: 'optional' | 'lazy' | 'current';
  to: string;
}

export type Dep = string | Definition | Marker;

export interface Definition {
  /** A `context` is a singleton whose getter `params` gives the current scope's input `to`. */
  kind: 'class' | 'factory' | 'value' | 'input' | 'ref' | 'select' | 'context';
  lifetime?: Lifetime;
  params?: Params;
  paramsFrom?: Source;

  // For a class or a factory.
  schema?: Schema;
  deps?: Dep[];
  async?: true;
  throws?: true;
  hooks?: true;
  /** What a value or a factory gives, if that is data for `paramsFrom` and not a service. */
  data?: Params;

  /** A ref's target. */
  to?: string;

  // For a selector.
  cases?: Registry;
  by?: string;
  /** `by` is a function that reads the field, and not the field's name. */
  byFunction?: true;
  default?: string;
  fallback?: Definition;
}

export type Registry = Record<string, Definition>;

export interface Wrap {
  /** With deps, the wrap is a `factory`. */
  deps?: Dep[];
  returnsInner?: true;
}

export interface Plugin {
  wrap?: Record<string, Wrap>;
  cases?: Record<string, Registry>;
  replaces?: Registry;
}

export interface Step {
  call:
    | 'createContainer'
    | 'extend'
    | 'override'
    | 'createScope'
    | 'resolve'
    | 'resolveAsync'
    | 'validate'
    | 'start'
    | 'dispose';
  /** The variable whose method is called. */
  on?: string;
  /** The variable that takes the new container or scope. */
  as?: string;
  registry?: Registry;
  plugins?: Plugin[];
  compile?: boolean;
  inputs?: Record<string, Params>;
  key?: string;
  params?: Params;
  /** The call is made inside `runInScope`. */
  ambient?: true;
}

export type Program = Step[];

export const fieldOf = (selector: Definition) => selector.by ?? 'type';

/** Whether the dep injects a function, and builds nothing until that is called. */
export const isDeferred = (dep: Dep): dep is Marker =>
  typeof dep === 'object' && (dep.kind === 'lazy' || dep.kind === 'current');

export const hasOneInstance = ({ lifetime, kind }: Definition) =>
  lifetime === 'singleton' || lifetime === 'scoped' || kind === 'value' || kind === 'input';

/** The variable itself if it holds a container, or else the container of its scope. */
export function containerOf(program: Program, variable: string): string {
  const { call, on } = program.find(({ as }) => as === variable)!;
  return call === 'createScope' ? containerOf(program, on!) : variable;
}

/** The program without one step, and without the steps that need what that step makes. */
export function withoutStep(program: Program, index: number): Program {
  const gone = new Set<string>();
  return program.filter(({ on, as }, at) => {
    const goes = at === index || (on !== undefined && gone.has(on));
    if (goes && as) gone.add(as);
    return !goes;
  });
}
