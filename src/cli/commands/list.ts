// `classwright list`: prints a table of the entries.
import { printable } from '../../errors/wording.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { lifetimeOf, makerOf, outlineOf, type Item } from '../outline.js';
import { nearby, nearbyPath, table } from '../text.js';

const HEADING = ['KEY', 'KIND', 'LIFETIME', 'BUILDS', 'CASES', 'TAGS', 'ORIGIN'];

export function list(app: App): Result {
  const { graph } = app;
  const { itemOf } = outlineOf(graph);
  const entries = graph.keys().map((key) => {
    const node = graph.entries.get(key)!;
    const { id, entry, parent, role, location, ...item } = itemOf.get(node)!;
    const file = location ? undefined : app.code.entries.get(node.parent?.key ?? key)?.origin.file;
    const module = file && nearbyPath(file);
    const data = { ...item, location: location && nearby(location), module };
    return { data, row: rowOf(itemOf.get(node)!, module) };
  });
  return {
    data: entries.map(({ data }) => data),
    text: (paint) => (entries.length ? table([HEADING, ...entries.map(({ row }) => row)], paint) : ''),
  };
}

function rowOf(item: Item, module: string | undefined): string[] {
  const { key, kind, name, cases = [], tags = [], plugin, location, wrappedBy } = item;
  const place = location ? `${nearby(location).file}:${location.line}` : module;
  const origin = plugin === undefined ? place : `plugin ${plugin}`;
  return [
    key!,
    kind,
    lifetimeOf(item) ?? '',
    name === undefined ? '' : makerOf(item),
    cases.join(', '),
    tags.join(', '),
    [origin, wrappedBy && `wrapped by ${wrappedBy.join(', ')}`].filter(Boolean).join(', '),
  ].map(printable);
}
