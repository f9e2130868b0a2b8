// Under `--allow-unset`, tells which params of an entry may be other than they seem, once the variables are set.
import { ANYTHING, fieldShapes, itemShapes, shapesOf } from '../../config/format/shapes.js';
import { comesFromVariable, writtenOption } from '../../config/loading/from-variable.js';
import { holdsPlaceholder } from '../../config/params/placeholders.js';
import { fieldsOf, isMapping, layersOf, type Element } from '../../config/parsing/element.js';
import { PARAMS, reachedFrom } from '../../graph/edges.js';
import { byOf, type Node } from '../../graph/node.js';
import type { App } from '../app.js';
import { readingOf, writtenAt, type Reading } from './reading.js';

/** Stands among the names for all of them. */
const ALL = Symbol('all');

/**
 * @param starts the nodes that the params pass first
 * @returns their names, or `undefined` if it isn't even known which case or schema they reach
 */
export function paramsInDoubt(app: App, starts: readonly Node[]): ReadonlySet<PropertyKey> | undefined {
  if (!app.variables.allowsUnset) return new Set();
  const nodes = [...reachedFrom(starts, PARAMS)];
  const names = new Set(nodes.flatMap((node) => doubtsAt(app, node)));
  const isOpen = (node: Node): boolean => {
    const by = byOf(node);
    return typeof by === 'string' ? names.has(by) : names.size > 0;
  };
  return names.has(ALL) || nodes.some((node) => node.cases && isOpen(node)) ? undefined : names;
}

function doubtsAt(app: App, node: Node): PropertyKey[] {
  const isUnset = (['by', 'schema', 'via'] as const).some(
    (name) => !node.settings[name] && comesFromVariable(app, node, [name]),
  );
  if (isUnset) return [ALL];
  const params = writtenOption(app, node, 'params');
  return [
    ...(params ? layersOf(params).flatMap((layer) => doubtsIn(app, layer)) : []),
    ...(node.paramsSource ? doubtsFrom(app, node.paramsSource) : []),
  ];
}

function doubtsFrom(app: App, source: Node): PropertyKey[] {
  if (source.kind === 'record')
    return source.target.filter((_, at) => doubtsFrom(app, source.deps[at]!).length);
  const reading = readingOf(source);
  const { entry } = reading;
  const whole = writtenAt(app, { entry, path: [] });
  // An empty value stands in for a source that an unset variable names.
  if (!whole) return entry.kind === 'value' && entry.target === undefined ? [ALL] : [];
  if (!doubtsIn(app, whole).length) return [];
  if (app.isUnparsed(entry) || isTransformed(app, reading)) return [ALL];
  // A path may end within something that is one variable.
  for (let length = reading.path.length; ; length--) {
    const element = writtenAt(app, { entry, path: reading.path.slice(0, length) });
    if (element) return length < reading.path.length && isMapping(element) ? [] : doubtsIn(app, element);
  }
}

function doubtsIn({ variables: { problems } }: App, element: Element): PropertyKey[] {
  if (!isMapping(element)) return holdsPlaceholder(element, problems) ? [ALL] : [];
  return [...fieldsOf(element)].flatMap(([name, field]) => (holdsPlaceholder(field, problems) ? name : []));
}

/** Whether the value's schema may have made what is read out of other fields. */
function isTransformed(app: App, { entry, path }: Reading): boolean {
  const schema = app.schemaOfValue(entry);
  if (!schema) return false;
  return (['in', 'out'] as const).some((side) =>
    path
      .reduce(
        (shapes, segment) => [
          ...fieldShapes(shapes, String(segment), side),
          ...itemShapes(shapes, Number(segment), side),
        ],
        shapesOf(schema, side),
      )
      .includes(ANYTHING),
  );
}
