// The public `definePlugin`, which records what a plugin adds and changes.
import { typedForm } from './builders.js';
import type { Plugin } from './types/forms.js';
import type { Entries, PluginOptions, Wraps, WrapsHint } from './types/options.js';

/** `unknown` for a section that was left out, which shows as the index signature of its default type. */
type Stated<Section> = string extends keyof Section ? unknown : Section;

/**
 * Extends a container from outside: adds entries and cases, and replaces or wraps entries.
 *
 * @example
 * const pentagons = definePlugin({ name: 'pentagons', cases: { shape: { 5: Pentagon } } });
 * createContainer(registry, { plugins: [pentagons] });
 */
export function definePlugin<
  Provides extends Entries = Entries,
  Replaces extends Entries = Entries,
  Cases extends { readonly [key: string | symbol]: Entries } = Record<string, Entries>,
  Wrap extends Wraps = WrapsHint<Stated<Provides>>,
>(
  options: PluginOptions<Provides, Replaces, Cases, Wrap>,
): Plugin<Stated<Provides>, Stated<Replaces>, Stated<Cases>, Stated<Wrap>> {
  return typedForm('plugin', undefined, options);
}
