// Names the types of definitions that come from code. They have types already, so generated ones point there.
import { unwrapped, type Node } from '../../graph/node.js';
import { fieldOf } from '../../params/fields.js';
import { pluginCaseOf, type CodeOrigins } from '../code-origins.js';
import { literal, type ModuleText } from './module-text.js';

export class FromCode {
  constructor(
    readonly origins: CodeOrigins,
    readonly output: ModuleText,
  ) {}

  /** The type of an entry from a plugin or a registry module. */
  entry(node: Node): string | undefined {
    const { key } = node;
    const name = unwrapped(node).plugin;
    if (typeof key !== 'string' || node.parent) return undefined;
    if (name !== undefined) {
      const replaces = fieldOf(this.origins.plugins.get(name)?.plugin.options.replaces, key);
      return this.#inPlugin(name, replaces === undefined ? '~provides' : '~replaces', key);
    }
    // Only a file gives an entry a place, and then the file has replaced the module's.
    const found = node.locate ? undefined : this.origins.entries.get(key);
    if (!found) return undefined;
    const exported = this.output.typeOf(found.origin);
    if (!found.listed) return this.#inside(exported, key);
    return this.output.helper('Listed', exported, literal(key));
  }

  /** The type of a case that a plugin adds. */
  case(node: Node, name: string): string | undefined {
    return this.#inPlugin(unwrapped(node).plugin, '~newCases', String(node.entry.key), name);
  }

  /** For a plugin's case that a file gives options, the type of the plugin's class or definition. */
  underOptions(node: Node): { readonly class?: string; readonly definition?: string } {
    const own = node.parent?.inner === node ? node.parent : node;
    const given = own.locate && pluginCaseOf(this.origins, own);
    const name = given && [...own.parent!.cases!].find(([, one]) => one === own)![0];
    const type = typeof name === 'string' ? this.case(own, name) : undefined;
    return type === undefined ? {} : { [typeof given === 'function' ? 'class' : 'definition']: type };
  }

  #inPlugin(name: string | undefined, ...path: string[]): string | undefined {
    const origin = this.origins.plugins.get(name)?.origin;
    return origin && this.#inside(this.output.typeOf(origin), ...path);
  }

  #inside(type: string, ...path: string[]): string {
    return path.reduce((outer, name) => this.output.helper('Member', outer, literal(name)), type);
  }
}
