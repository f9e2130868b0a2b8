// Draws definitions as people write them: each names earlier entries, and its params fit what they lead to.
import type { Dice } from './dice.js';
import {
  fieldOf,
  hasOneInstance,
  type Definition,
  type Dep,
  type Params,
  type Plugin,
  type Registry,
  type Schema,
  type Source,
} from './program.js';
import type { Feature } from './releases.js';
import type { Style } from './styles.js';

const schemas: Record<Schema, number> = { Defaults: 3, Strict: 3, Loose: 3, OwnType: 2, NeedsHost: 1 };

/** How often a mistake that is easy to see is left in, as a percentage. */
const MISTAKES = 4;

/** Draws the entries of one container. */
export class Author {
  /** The entries that this container registers. */
  readonly own: Registry = {};
  /** The keys of services, inherited ones first. Sources of params are left out. */
  readonly keys: string[];
  /** By input, a way to draw the value for a scope. */
  readonly inputs: Record<string, () => Params>;
  readonly #entries: Registry;

  constructor(
    readonly dice: Dice,
    readonly features: Feature[],
    readonly style: Style,
    parent?: Author,
  ) {
    this.keys = [...(parent?.keys ?? [])];
    this.inputs = { ...parent?.inputs };
    this.#entries = parent ? { ...parent.#entries } : {};
  }

  add(key: string) {
    const isInput = !(key in this.#entries) && this.dice.chance(3);
    this.#register(key, isInput ? { kind: 'input' } : this.definition(this.#before(key), 0));
    if (isInput) this.inputs[key] = () => this.dice.pick(['ada', 'bob']);
    if (!this.keys.includes(key)) this.keys.push(key);
  }

  /** A definition to stand in for an entry. */
  replacement(key: string) {
    return this.dice.chance(40) ? { kind: 'value' as const } : this.#service(this.#before(key));
  }

  plugin(): Plugin {
    const { dice } = this;
    const own = this.keys.filter((key) => key in this.own);
    const selectors = own.filter((key) => this.own[key]!.cases && !this.#entries[key]!.cases!.c);
    const plugin: Plugin = {};
    if (selectors.length && dice.chance(25)) {
      const key = dice.pick(selectors);
      plugin.cases = { [key]: { c: this.definition(this.#before(key), 1) } };
      this.#entries[key] = { ...this.own[key]!, cases: { ...this.own[key]!.cases, ...plugin.cases[key] } };
    }
    if (dice.chance(5)) {
      const key = dice.pick(own);
      plugin.replaces = { [key]: this.replacement(key) };
    }
    for (let count = dice.between(plugin.cases ? 0 : 1, 2); count > 0; count--) {
      const key = this.recent(own);
      const deps = dice.maybe(15, () => this.#deps(this.#before(key)));
      (plugin.wrap ??= {})[key] = { deps, returnsInner: dice.flag(8) };
    }
    return plugin;
  }

  /** Later entries lead to earlier ones, so favouring them makes long ways. */
  recent(keys: string[]) {
    return this.dice.chance(50) ? keys.at(-1)! : this.dice.pick(keys);
  }

  /** Params for a caller of `key`. */
  paramsFor(key: string) {
    return this.#params(this.#entries[key]!, 5);
  }

  /** Whether a caller has to give params. It may be wrong, which only draws a registry that is refused. */
  needsParams(key: string) {
    const way = this.#aliases(this.#entries[key]!);
    const { cases, default: preset, schema } = way.at(-1)!;
    const isBound = way.some(({ params, paramsFrom }) => params ?? paramsFrom);
    return !isBound && (cases ? !preset : schema === 'NeedsHost');
  }

  /** @param keys the entries that it may name. Naming only earlier ones rules out cycles. */
  definition(keys: string[], depth: number, sibling?: Definition): Definition {
    const { dice, style } = this;
    const kinds = keys.length ? (depth ? style.cases : style.entries) : { service: 10, value: 1, select: 2 };
    const kind = dice.weighted(depth < 2 ? kinds : { ...kinds, select: 0 });
    if (kind === 'value') return { kind };
    if (kind === 'service') return this.#service(keys);
    if (kind === 'select') return this.#selector(keys, depth);
    // Cases often are one entry under different settings.
    const to = sibling?.to && dice.chance(60) ? sibling.to : this.recent(keys);
    const lifetime = dice.maybe(depth ? 12 : style.cachedRef, () => dice.weighted(style.lifetimes));
    return this.#mended(
      this.#bound({ kind, to, lifetime }, to === sibling?.to && !sibling.params ? 50 : this.#bindingRate(to)),
    );
  }

  #service(keys: string[]): Definition {
    const { dice, style } = this;
    const kind = dice.pick(['class', 'class', 'factory'] as const);
    const lifetime = dice.maybe(style.cached, () => dice.weighted(style.lifetimes));
    const service: Definition = {
      kind,
      lifetime,
      schema: dice.maybe(style.schema, () => dice.weighted(schemas)),
      deps: keys.length ? dice.maybe(style.deps, () => this.#deps(keys)) : undefined,
      async: kind === 'factory' ? dice.flag(15) : undefined,
      throws: kind === 'factory' ? dice.flag(4) : undefined,
    };
    this.#mended(this.#bound(service, 15));
    if (service.lifetime === 'singleton' && this.features.includes('hooks')) service.hooks = dice.flag(20);
    return service;
  }

  #selector(keys: string[], depth: number): Definition {
    const { dice, style } = this;
    const cases: Registry = {};
    for (const name of ['a', 'b', 'c'].slice(0, dice.pick([1, 2, 2, 2, 3]))) {
      cases[name] = this.definition(keys, depth + 1, cases.a);
    }
    const selector: Definition = {
      kind: 'select',
      by: dice.maybe(depth ? 60 : style.selectorOption, () => 'mode'),
      byFunction: dice.flag(style.selectorOption / 2),
      default: dice.maybe(style.selectorOption, () => dice.pick(Object.keys(cases))),
      cases,
      fallback: dice.maybe(style.selectorOption, () => this.definition(keys, 2)),
    };
    return this.#bound(selector, style.boundChoice);
  }

  #deps(keys: string[]): Dep[] {
    const { dice } = this;
    return Array.from({ length: keys.length ? dice.between(1, 2) : 0 }, (): Dep => {
      const to = dice.pick(keys);
      const current = this.features.includes('current') ? 1 : 0;
      const form = dice.weighted({ key: 7, ref: 1, optional: 1, lazy: 1, current });
      if (form === 'ref' || (this.needsParams(to) && !dice.chance(MISTAKES))) {
        return this.#bound({ kind: 'ref', to }, 100);
      }
      return form === 'key' ? to : { kind: form, to };
    });
  }

  #bound(definition: Definition, percent: number): Definition {
    const draw = () => this.#params(definition, definition.cases ? 15 : 30);
    if (this.features.includes('paramsFrom') && this.dice.chance(percent / 2.5)) {
      definition.paramsFrom = this.#source(draw);
      percent /= 3;
    }
    definition.params = this.dice.maybe(percent, draw);
    return definition;
  }

  /** A singleton has one binding, so few of the refs to it may give params. */
  #bindingRate(to: string) {
    const way = this.#aliases(this.#entries[to]!);
    const isBound = way.some(({ params, paramsFrom }) => params ?? paramsFrom);
    return way.some(hasOneInstance) && isBound ? 10 : 30;
  }

  /** Registers an entry that gives params. */
  #source(draw: () => Params | undefined): Source {
    const { dice } = this;
    const key = `config${Object.keys(this.#entries).length}`;
    const form = dice.weighted({ whole: 5, field: 2, record: 2 });
    const sample = draw() ?? {};
    const into = form === 'record' && typeof sample === 'object' ? Object.keys(sample)[0] : undefined;
    const shaped = (params: any) =>
      into ? (params?.[into] ?? 'a') : form === 'field' ? { section: params } : (params ?? {});
    const source = { key, field: form === 'field' ? 'section' : undefined, into };

    const context = this.features.includes('current') && form !== 'field' ? 3 : 0;
    const kind = dice.weighted({ value: 6, factory: 2, input: 2, context });
    if (kind === 'value' || kind === 'factory') {
      const options = kind === 'factory' && { lifetime: dice.pick([undefined, 'singleton'] as const) };
      this.#register(key, { kind, data: shaped(sample), ...options });
      return source;
    }
    this.#register(key, { kind: 'input' });
    this.inputs[key] = () => shaped(draw());
    if (kind === 'input') return source;
    this.#register(`${key}Context`, { kind, to: key });
    return { key: `${key}Context`, field: 'params', into };
  }

  /**
   * Follows one way from the definition: a name for most selectors on it, and perhaps settings for its end.
   * @param forOneInstance how often a singleton or scoped entry gets settings, as a percentage
   */
  #params(start: Definition, forOneInstance: number): Params | undefined {
    const { dice } = this;
    const params: Record<string, unknown> = {};
    let way = this.#aliases(start);
    const first = way.at(-1)!;
    for (let selector = first; selector.cases; selector = way.at(-1)!) {
      const name = dice.chance(selector.fallback ? 30 : 2) ? 'z' : dice.pick(Object.keys(selector.cases));
      if (!dice.chance(selector.default ? 35 : 6)) params[fieldOf(selector)] ??= name;
      const chosen = selector.cases[name] ?? selector.fallback ?? { kind: 'class' };
      way = [...way, ...this.#aliases(chosen)];
    }
    const { kind, schema } = way.at(-1)!;
    const isGiven = kind === 'value' || kind === 'input';
    const percent = way.some(hasOneInstance) && way.length > 1 ? forOneInstance : 40;
    const mustSay = !first.cases && (forOneInstance > 5 || !way.some(hasOneInstance));
    if (dice.chance(isGiven ? MISTAKES * 2 : mustSay || schema === 'NeedsHost' ? 90 : percent)) {
      if (dice.chance(85)) params.host = dice.pick(['h', 'i']);
      if (dice.chance(25)) params.port = dice.chance(MISTAKES) ? 'bad' : dice.between(1, 2);
    }
    const names = Object.keys(params);
    const isNameAlone = first.cases && !first.byFunction && String(names) === fieldOf(first);
    if (isNameAlone && dice.chance(35)) return params[fieldOf(first)] as string;
    return names.length ? params : undefined;
  }

  /** Takes away a lifetime that creation would plainly refuse. */
  #mended(definition: Definition): Definition {
    const { lifetime, to, schema, params, paramsFrom } = definition;
    const isShared = lifetime && !['transient', 'scoped', 'scopedFlyweight'].includes(lifetime);
    const lacksParams = !params && !paramsFrom && (to ? this.needsParams(to) : schema === 'NeedsHost');
    // A shared flyweight may take plain data from a scope.
    const kept = lifetime === 'singleton' ? definition : { ...definition, paramsFrom: undefined };
    const isWrong = (isShared && this.#needsScope(kept)) || (hasOneInstance(definition) && lacksParams);
    if (isWrong && !this.dice.chance(MISTAKES)) delete definition.lifetime;
    return definition;
  }

  #needsScope(dep: Dep, seen = new Set<Dep>()): boolean {
    if (seen.has(dep)) return false;
    seen.add(dep);
    if (typeof dep === 'string') return this.#needsScope(this.#entries[dep]!, seen);
    const { kind, lifetime, to, deps, cases, fallback, paramsFrom } = dep as Definition;
    if (kind === 'input' || kind === 'context' || lifetime === 'scoped' || lifetime === 'scopedFlyweight')
      return true;
    const next = [to, fallback, paramsFrom?.key, ...(deps ?? []), ...Object.values(cases ?? {})];
    return next.some((each) => each && this.#needsScope(each, seen));
  }

  /** The definition, and each that its refs lead to. */
  #aliases(definition: Definition): Definition[] {
    if (definition.kind !== 'ref') return [definition];
    return [definition, ...this.#aliases(this.#entries[definition.to!]!)];
  }

  #before(key: string) {
    return this.keys.includes(key) ? this.keys.slice(0, this.keys.indexOf(key)) : [...this.keys];
  }

  #register(key: string, definition: Definition) {
    this.own[key] = this.#entries[key] = definition;
  }
}
