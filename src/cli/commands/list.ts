// `classwright list`: prints a table of the entries.
import { printable } from '../../errors/wording.js';
import { append } from '../../graph/walk.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { lifetimeOf, makerOf, notesOf, outlineOf, type Item, type Link } from '../outline.js';
import { nearby, nearbyPath, table } from '../text.js';

const HEADING = ['KEY', 'KIND', 'LIFETIME', 'BUILDS', 'CASES', 'PARAMS FROM', 'TAGS', 'NOTES', 'ORIGIN'];

export function list(app: App): Result {
  const { graph } = app;
  const { itemOf, links } = outlineOf(app);
  const sources = new Map<Item, string[]>();
  for (const link of links) if (link.kind === 'params') append(sources, link.from, sourceOf(link));
  const nodes = [
    ...graph.keys().map((key) => graph.find(key)!),
    ...[...itemOf.keys()].filter(({ token }) => token),
  ];
  const entries = nodes.map((node) => {
    const paramsFrom = sources.get(itemOf.get(node)!);
    const { id, entry, parent, role, location, ...item } = itemOf.get(node)!;
    const file = location
      ? undefined
      : app.code.entries.get(node.standsFor ?? node.parent?.key ?? node.key)?.origin.file;
    const module = file && nearbyPath(file);
    const data = { ...item, paramsFrom, location: location && nearby(location), module };
    return { data, row: rowOf(itemOf.get(node)!, module, paramsFrom) };
  });
  return {
    data: entries.map(({ data }) => data),
    text: (paint) => (entries.length ? table([HEADING, ...entries.map(({ row }) => row)], paint) : ''),
  };
}

/** `config.payments` */
function sourceOf({ to, field = [] }: Link): string {
  return [to.key ?? makerOf(to), ...field].join('.');
}

function rowOf(item: Item, module: string | undefined, paramsFrom: readonly string[] = []): string[] {
  const { key, kind, name, cases = [], tags = [], plugin, location, wrappedBy } = item;
  const place = location ? `${nearby(location).file}:${location.line}` : module;
  const origin = plugin === undefined ? place : `plugin ${plugin}`;
  return [
    key!,
    kind,
    lifetimeOf(item) ?? '',
    name === undefined ? '' : makerOf(item),
    cases.join(', '),
    paramsFrom.join(', '),
    tags.join(', '),
    notesOf(item).join(', '),
    [origin, wrappedBy && `wrapped by ${wrappedBy.join(', ')}`].filter(Boolean).join(', '),
  ].map(printable);
}
