// Checks the plugins, and settles the order in which they apply.
import { kindOf, type Form, type Locate } from '../definitions/model.js';
import type { ErrorCode } from '../errors/container-error.js';
import { didYouMean } from '../errors/suggest.js';
import { quote, showPath } from '../errors/wording.js';
import type { Graph } from '../graph/graph.js';
import type { Fields } from '../params/fields.js';
import { checkOptions } from './options.js';

export interface CheckedPlugin {
  readonly name: string;
  readonly requires?: readonly string[];
  readonly provides?: Fields;
  readonly replaces?: Fields;
  readonly cases?: Fields;
  readonly wrap?: Fields;
  readonly locate: Locate | undefined;
}

/** The valid plugins, each after the plugins that it requires. A plugin given twice applies once. */
export function inOrder(graph: Graph): CheckedPlugin[] {
  const byName = new Map<string, CheckedPlugin>();
  const seen = new Set<unknown>();
  graph.spec.plugins.forEach((given, index) => {
    const subject = `plugin ${index + 1}`;
    if (kindOf(given) !== 'plugin') {
      return complain(
        graph,
        'INVALID_DEFINITION',
        `${subject} is ${quote(given)}. Make it with definePlugin().`,
      );
    }
    const { options, locate } = given as Form;
    if (seen.has(options)) return;
    seen.add(options);
    const name = (options as Fields | null)?.name;
    const label = typeof name === 'string' ? `plugin ${quote(name)}` : subject;
    const malformed = (who: string, text: string): void =>
      complain(graph, 'INVALID_DEFINITION', `${who} ${text}`, locate);
    const plugin = { ...checkOptions('plugin', options, label, malformed), locate } as CheckedPlugin;
    if (!plugin.name) malformed(label, 'has no name.');
    else if (!byName.has(plugin.name)) byName.set(plugin.name, plugin);
    else complain(graph, 'DUPLICATE_KEY', `two different plugins are named ${quote(plugin.name)}.`, locate);
  });

  const ordered = new Set<CheckedPlugin>();
  const visit = (plugin: CheckedPlugin, trail: readonly string[]): void => {
    if (ordered.has(plugin)) return;
    for (const name of plugin.requires ?? []) {
      const required = byName.get(name);
      if (!required && graph.parent?.plugins.includes(name)) continue;
      if (!required) {
        const hint = didYouMean(name, byName.keys()) || ' Add it to "plugins".';
        const text = `plugin ${quote(plugin.name)} requires plugin ${quote(name)}, which is missing.${hint}`;
        complain(graph, 'UNKNOWN_KEY', text, plugin.locate);
      } else if (trail.includes(name)) {
        const loop = showPath([...trail.slice(trail.indexOf(name)), name]);
        complain(graph, 'CYCLE', `plugins require each other: ${loop}`, plugin.locate);
      } else {
        visit(required, [...trail, name]);
      }
    }
    ordered.add(plugin);
  };
  for (const plugin of byName.values()) visit(plugin, [plugin.name]);
  graph.plugins = [...graph.plugins, ...byName.keys()];
  return [...ordered];
}

function complain(graph: Graph, code: ErrorCode, text: string, locate?: Locate): void {
  graph.problems.push({ code, text, location: locate?.([]) });
}
