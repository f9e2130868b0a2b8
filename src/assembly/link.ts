// Points each node at the nodes that it needs.
import { kindOf, type Form, type Name } from '../definitions/model.js';
import { nameOf, quote } from '../errors/wording.js';
import { isArrowFunction, isInjectable } from '../graph/classes.js';
import type { Problem } from '../graph/fault.js';
import type { Graph } from '../graph/graph.js';
import { whyMissing } from '../graph/missing-key.js';
import { become, labelOf, locationOf, NONE, type Node } from '../graph/node.js';
import { describeForm } from '../graph/not-a-key.js';
import { showSite, type Site } from '../graph/site.js';
import { isPlain, namesOf, type Fields } from '../params/fields.js';
import { checkDefault } from './cases.js';
import { define } from './define.js';
import { isDefinition } from './listing.js';
import { linkMarker, whyNoField } from './markers.js';
import { isName } from './options.js';

export class Linker {
  #linked = 0;

  constructor(readonly graph: Graph) {}

  /** Links the nodes added since the last call, and those that linking them adds. */
  run(): void {
    const { nodes } = this.graph;
    this.graph.linking = true;
    while (this.#linked < nodes.length) this.link(nodes[this.#linked++]!);
  }

  link(node: Node): void {
    const { deps, fields, paramsFrom } = node.settings;
    if (paramsFrom !== undefined) node.paramsSource ??= this.#sources(node, paramsFrom);
    if (node.kind === 'ref') {
      const { target } = node;
      node.inner ??= this.key(node, target, undefined);
    } else if (node.kind === 'select') {
      // Check the default on the selector only, and not on its copies, which have no `cases` setting.
      if (node.settings.cases || !node.onDemand) checkDefault(this.graph, node);
    } else if ((deps || fields) && node.deps === NONE) {
      const linked = new Array<Node>(Array.isArray(deps) ? deps.length : 0);
      for (let index = 0; index < linked.length; index++)
        linked[index] = this.dep(node, (deps as unknown[])[index], index);
      if (deps && !Array.isArray(deps))
        linked.push(
          this.#record(node, deps as Fields, (dep, name) => this.dep(node, dep, { of: 'dep', name })),
        );
      if (fields) for (const { name, dep } of fields) linked.push(this.dep(node, dep, { of: 'field', name }));
      node.deps = linked;
    }
  }

  dep(owner: Node, dep: unknown, site: Site): Node {
    if (!kindOf(dep)) return this.key(owner, dep, site);
    if (isDefinition(dep)) return this.#inline(dep, undefined, owner, showSite(site));
    return linkMarker(this, owner, dep as Form, site);
  }

  /** @param mayBeLazy whether `lazy(key)` could be written at this site */
  key(owner: Node, key: unknown, site: Site, mayBeLazy: boolean = true): Node {
    return this.graph.entries.get(key) ?? this.find(owner, key) ?? this.#unknown(owner, key, site, mayBeLazy);
  }

  /** The entry for a key, or else a node for the class itself, if it is `@injectable`. */
  find(owner: Node, key: unknown): Node | undefined {
    const { graph } = this;
    const found = graph.find(key);
    if (found || typeof key !== 'function' || graph.candidates(key).length) return found;
    return (
      graph.injectable(key) ??
      (!graph.spec.strict && isInjectable(key) ? this.#inline(key, nameOf(key), owner) : undefined)
    );
  }

  malformed(owner: Node, site: Site, reason: string): Node {
    const name = owner.kind === 'class' ? ` (class ${nameOf(owner.target)})` : '';
    const text = `${showSite(site) ?? 'the target'} of ${labelOf(owner)}${name} can't be used. ${reason}`;
    return this.#missing(owner, site, { code: 'INVALID_DEFINITION', text });
  }

  #sources(owner: Node, given: unknown): Node {
    const one = (source: unknown, name?: Name): Node => {
      const site = { of: 'paramsFrom', name } as const;
      const kind = kindOf(source);
      if (isArrowFunction(source) && !this.graph.find(source))
        return this.malformed(owner, site, 'It is a function. Use field(), or wrap it in factory().');
      const isSource = !kind || ['field', 'optional'].includes(kind) || isDefinition(source);
      // A case's schema may leave out the field that chooses it.
      const unread = name !== undefined && !owner.onDemand ? whyNoField(owner, name) : undefined;
      const fault = isSource
        ? unread
        : `A source is a key, field(), optional() or a definition, not ${kind}().`;
      return fault ? this.malformed(owner, site, fault) : this.dep(owner, source, site);
    };
    this.graph.hasSources = true;
    return isPlain(given) && !kindOf(given) ? this.#record(owner, given, one) : one(given);
  }

  #record(owner: Node, deps: Fields, link: (dep: unknown, name: Name) => Node): Node {
    const names = namesOf(deps);
    const record = become(this.graph.addMarker(owner), 'record', names);
    record.deps = names.map((name) => link(deps[name], name));
    return record;
  }

  #unknown(owner: Node, key: unknown, site: Site, mayBeLazy: boolean): Node {
    if (key === undefined) {
      const isDep = typeof site === 'object' ? site.of !== 'paramsFrom' : site !== undefined;
      const text = `It is undefined, as after a circular import.${isDep && mayBeLazy ? ' Write lazy(() => Class).' : ''}`;
      return this.malformed(owner, site, text);
    }
    if (!isName(key) && typeof key !== 'function') {
      const form = describeForm(key);
      const text = `It is ${form?.what ?? quote(key)}, not a key.${form ? '' : ' For a plain value, use value().'}`;
      return this.malformed(owner, site, text);
    }
    const name = typeof key === 'function' ? nameOf(key) : key;
    const remedy =
      typeof key === 'function' && isInjectable(key)
        ? 'With "strict", an @injectable class must be registered too.'
        : undefined;
    return this.#missing(owner, site, { remedy, ...whyMissing(this.graph, key), wanted: name });
  }

  /** An inline definition or an `@injectable` class is one node, however often it is used. */
  #inline(definition: unknown, key: Name | undefined, owner: Node, role?: string): Node {
    const { graph } = this;
    let node = graph.inline.get(definition);
    if (!node) {
      graph.inline.set(definition, (node = graph.add(key, owner, role)));
      if (key !== undefined) node.standsFor = definition;
      define(graph, node, definition);
    }
    return node;
  }

  #missing(owner: Node, site: Site, problem: Problem): Node {
    const [option, name] =
      typeof site === 'object' ? [site.of, site.name] : [site === undefined ? 'ref' : 'dep', site];
    this.graph.problems.push({
      ...problem,
      node: owner,
      user: 'wanted' in problem ? owner : undefined,
      site: showSite(site),
      location: locationOf(
        owner,
        [option === 'dep' || option === 'field' ? 'deps' : option, name ?? []].flat(),
      ),
    });
    return this.graph.add(problem.wanted, owner, showSite(site));
  }
}
