// Takes params that may be partial along their routes, to the nodes that validate them.
import { expand, Route } from '../../binding/route.js';
import { sourcesFor } from '../../binding/sources.js';
import { stepsFrom } from '../../binding/ways.js';
import type { Node, NodeOf } from '../../graph/node.js';
import { fieldsOf, isList, type Element } from '../parsing/element.js';

/** Where params end up. */
export interface Destination {
  /** The steps that validate them. There are several where the params leave the case open. */
  readonly leaves: readonly Route[];
  /** The fields that selectors read on the way. A scalar is short for the first. */
  readonly fields: readonly string[];
  /** Whether a `by` function was passed, which may read any field. */
  readonly computed: boolean;
  /** Whether no case was left open. */
  readonly certain: boolean;
  /** The fields whose value no case has. */
  readonly unmatched: readonly string[];
}

/** A file's params are bound, so they go on into a singleton or scoped node, which would refuse a caller's. */
export function building(step: Route): Route {
  return step.step === 'single' ? step.through() : step;
}

/** The steps that bound params may take from `start`, one for each node. */
export function boundStepsFrom(start: Route, onward: Parameters<typeof stepsFrom>[1]): Route[] {
  return stepsFrom(start, (step) => onward(building(step))).map(building);
}

/** The case that partial params name. A `by` function may well throw on those, and then they name none. */
export function partialCaseName(step: Route, given?: unknown): unknown {
  try {
    return step.caseName(given);
  } catch {
    return undefined;
  }
}

/**
 * @param params all the params at `node`, which stand in for its own. So a `nested` field is read without the
 * nested entry's own params. That is part of the format's version 1: merging them would change what files mean.
 */
export function destinationOf(node: Node, params: unknown): Destination {
  const start = Object.assign(building(new Route(node)), { bound: expand(node, params) });
  const unmatched: string[] = [];
  let certain = true;
  // A selector is visited once, so a source on any of the ways so far counts for it.
  const sourced: Route[] = [];
  const steps = boundStepsFrom(start, (step) => {
    if (step.node.paramsSource) sourced.push(step);
    if (step.step === 'choose') {
      const field = typeof step.by === 'string' ? step.by : undefined;
      // What a source gives is not known yet, so neither the default nor a `by` function settles the case.
      const isSourced = sourced.some((one) => sourcesFor(one, field).length > 0);
      const name = isSourced && field === undefined ? undefined : partialCaseName(step);
      const isSettled = name !== undefined || (!isSourced && step.preset !== undefined);
      const chosen = isSettled && step.case(name);
      if (chosen) return [[name, chosen]];
      certain = false;
      if (name !== undefined && field !== undefined) unmatched.push(field);
    }
    return step.onward();
  });
  const bys = steps.flatMap(({ step, by }) => (step === 'choose' ? [by] : []));
  return {
    leaves: steps.filter((step) => step.step !== 'choose' && !step.onward().length),
    fields: [...new Set(bys.filter((by) => typeof by === 'string'))],
    computed: bys.some((by) => typeof by !== 'string'),
    certain,
    unmatched,
  };
}

/** The `nested` markers that read a field of the params. */
export function nestedAt({ leaves }: Destination, field: string): NodeOf<'nested'>[] {
  return leaves.flatMap(({ node }) =>
    node.readers.flatMap((reader) => (reader.kind === 'nested' && reader.target === field ? reader : [])),
  );
}

/** The parts of a file's params that `nested` markers pass on, each with the node that takes it. */
export function nestedIn(destination: Destination, params: Element): [taker: Node, item: Element][] {
  return [...fieldsOf(params)].flatMap(([name, field]) => {
    const [marker] = nestedAt(destination, name);
    if (!marker) return [];
    const items = marker.settings.keyed ? fieldsOf(field).values() : isList(field) ? field.value : [field];
    return Array.from(items, (item): [Node, Element] => [marker.inner, item]);
  });
}
