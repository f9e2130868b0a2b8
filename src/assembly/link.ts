// Points each node at the nodes that it needs.
import { KIND, kindOf, NO_OPTIONS, type Form, type Name } from '../definitions/model.js';
import { didYouMean } from '../errors/suggest.js';
import { messageOf, nameOf, printable, quote } from '../errors/wording.js';
import { declarationsOf } from '../graph/classes.js';
import type { Problem } from '../graph/fault.js';
import type { Graph } from '../graph/graph.js';
import { labelOf, locationOf, NONE, type Node } from '../graph/node.js';
import { showSite, type Site } from '../graph/site.js';
import { namesOf, type Fields } from '../params/fields.js';
import { checkDefault } from './cases.js';
import { define, isDefinition } from './define.js';
import { checkOptions, isName } from './options.js';

export class Linker {
  #linked = 0;
  /** Inline definitions and `@injectable` classes, so that each is one node however often it is used. */
  readonly #unkeyed = new Map<unknown, Node>();

  constructor(readonly graph: Graph) {}

  /** Links the nodes added since the last call, and those that linking them adds. */
  run(): void {
    const { nodes } = this.graph;
    this.graph.linking = true;
    while (this.#linked < nodes.length) this.link(nodes[this.#linked++]!);
  }

  link(node: Node): void {
    const { deps, fields } = node.settings;
    if (node.kind === 'ref') {
      node.inner ??= this.#key(node, node.target, undefined);
    } else if (node.kind === 'select') {
      // Copies of a selector have no cases in their settings, and its faults are reported once.
      if (node.settings.cases || !node.onDemand) checkDefault(this.graph, node);
    } else if ((deps || fields) && node.deps === NONE) {
      const linked = new Array<Node>(Array.isArray(deps) ? deps.length : 0);
      for (let index = 0; index < linked.length; index++)
        linked[index] = this.#dep(node, (deps as unknown[])[index], index);
      if (deps && !Array.isArray(deps)) linked.push(this.#record(node, deps as Fields));
      if (fields)
        for (const { name, dep } of fields) linked.push(this.#dep(node, dep, { name, field: true }));
      node.deps = linked;
    }
  }

  #record(owner: Node, deps: Fields): Node {
    const names = namesOf(deps);
    const record = this.graph.add('record', undefined, owner);
    record.target = names;
    record.deps = names.map((name) => this.#dep(owner, deps[name], { name, field: false }));
    return record;
  }

  #dep(owner: Node, dep: unknown, site: Site): Node {
    if (!kindOf(dep)) return this.#key(owner, dep, site);
    if (isDefinition(dep)) return this.#inline(dep, undefined, owner, showSite(site));
    return this.#marker(owner, dep as Form, site);
  }

  #marker(owner: Node, { [KIND]: kind, target, options }: Form, site: Site): Node {
    const { graph } = this;
    if (kind === 'unknown') return this.#malformed(owner, site, target as string);
    if (kind === 'optional') {
      const absent = (isName(target) || typeof target === 'function') && !this.#find(owner, target);
      if (!absent || graph.candidates(target).length) return this.#key(owner, target, site);
      const nothing = graph.add('value', undefined, owner, showSite(site));
      nothing.lifetime = 'singleton';
      return nothing;
    }
    const name = kind === 'nested' ? options.field : target;
    if (kind !== 'lazy' && kind !== 'scopes' && !isName(name)) {
      const known = kind === 'all' || kind === 'param' || kind === 'nested';
      const text = known ? `${kind}() takes a name, not ${quote(name)}.` : `${kind}() is not a dep.`;
      return this.#malformed(owner, site, text);
    }

    const marker = graph.add(kind as Node['kind'], undefined, owner, showSite(site));
    marker.target = name;
    graph.reentrant ||= kind === 'lazy' || kind === 'scopes';
    if (kind === 'all') marker.deps = graph.tagged.get(target as Name) ?? NONE;
    if (kind === 'param' || kind === 'nested') {
      owner.readers = [...owner.readers, marker];
      const names = owner.validator?.fields;
      if (names && !names.includes(name as string)) {
        this.#malformed(owner, site, `The schema has no field ${quote(name)}.${didYouMean(name, names)}`);
      }
    }
    if (kind === 'nested') marker.inner = this.#key(owner, target, site);
    if (kind === 'lazy') {
      marker.settings = checkOptions(kind, options, marker, graph.invalid);
      marker.inner = this.#lazyTarget(owner, target, site);
    }
    return marker;
  }

  #lazyTarget(owner: Node, target: unknown, site: Site): Node {
    // An arrow function has no prototype, and a class has.
    if (typeof target === 'function' && !target.prototype && !this.graph.find(target)) {
      try {
        target = target();
        if (target === undefined)
          return this.#malformed(owner, site, 'The function given to lazy() returned undefined.');
      } catch (error) {
        return this.#malformed(
          owner,
          site,
          `The function given to lazy() threw: ${printable(messageOf(error))}`,
        );
      }
    }
    return this.#key(owner, target, site);
  }

  #key(owner: Node, key: unknown, site: Site): Node {
    return this.graph.entries.get(key) ?? this.#find(owner, key) ?? this.#unknown(owner, key, site);
  }

  #unknown(owner: Node, key: unknown, site: Site): Node {
    if (key === undefined) {
      const text = `It is undefined, as after a circular import.${site === undefined ? '' : ' Write lazy(() => Class).'}`;
      return this.#malformed(owner, site, text);
    }
    if (!isName(key) && typeof key !== 'function') {
      return this.#malformed(owner, site, `It is ${quote(key)}, not a key. For a plain value, use value().`);
    }
    const name = typeof key === 'function' ? nameOf(key) : (key as Name);
    return this.#missing(owner, site, { ...this.graph.whyMissing(key), wanted: name });
  }

  #find(owner: Node, key: unknown): Node | undefined {
    const { graph } = this;
    const found = graph.find(key) ?? this.#unkeyed.get(key);
    if (found || typeof key !== 'function' || graph.candidates(key).length) return found;
    return declarationsOf(key, NO_OPTIONS)?.injectable ? this.#inline(key, nameOf(key), owner) : undefined;
  }

  #inline(definition: unknown, key: Name | undefined, owner: Node, role?: string): Node {
    let node = this.#unkeyed.get(definition);
    if (!node) {
      this.#unkeyed.set(definition, (node = this.graph.add('missing', key, owner, role)));
      define(this.graph, node, definition);
    }
    return node;
  }

  #malformed(owner: Node, site: Site, reason: string): Node {
    const name = owner.kind === 'class' ? ` (class ${nameOf(owner.target)})` : '';
    const text = `${showSite(site) ?? 'the target'} of ${labelOf(owner)}${name} can't be used. ${reason}`;
    return this.#missing(owner, site, { code: 'INVALID_DEFINITION', text });
  }

  #missing(owner: Node, site: Site, problem: Problem): Node {
    const at = site === undefined ? ['ref'] : ['deps', typeof site === 'number' ? site : site.name];
    this.graph.problems.push({
      ...problem,
      node: owner,
      user: 'wanted' in problem ? owner : undefined,
      site: showSite(site),
      location: locationOf(owner, at),
    });
    return this.graph.add('missing', problem.wanted, owner, showSite(site));
  }
}
