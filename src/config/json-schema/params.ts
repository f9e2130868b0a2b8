// Follows a node's refs and cases, as resolving does, and says what params each way takes.
import { caseFor, expand } from '../../binding/route.js';
import type { Name } from '../../definitions/model.js';
import { ContainerError } from '../../errors/container-error.js';
import { leadsTo, ONWARD } from '../../graph/edges.js';
import { byOf, hasOneInstance, keysOf, labelOf, type Node } from '../../graph/node.js';
import { fieldOf, isPlain, merge } from '../../params/fields.js';
import { mayGive } from '../params/destination.js';
import { Catalog } from './catalog.js';
import { anyOf, objectWith, type JsonSchema } from './json.js';
import { forFileText, orVariable } from './variables.js';

/** A selector's field, with the values that lead this way. */
interface Choice {
  readonly field: string;
  readonly values: JsonSchema;
  readonly required: boolean;
}

interface Way {
  readonly bound: unknown;
  /** The `paramsFrom` of each node so far. */
  readonly sources: readonly Node[];
  readonly choices: readonly Choice[];
  /** A `by` function chose the case, and may read any field. */
  readonly open: boolean;
  /** Shared by all the ways from one node. */
  readonly walk: { readonly start: Node; steps: number };
}

/** Selectors whose cases lead to the same selector double the ways at each layer. */
const MAX_STEPS = 50_000;

export class ParamsSchemas {
  readonly catalog: Catalog;
  readonly #pointers = new Map<Node, JsonSchema>();

  /**
   * @param site who gives the params. Those in a file may hold variables, and may be partial, since an
   * overlay or the caller can add the rest.
   * @param varies whether a variable says what a node is or takes, or which field chooses its case
   */
  constructor(
    readonly site: 'caller' | 'file',
    readonly varies: (node: Node) => boolean = () => false,
  ) {
    this.catalog = new Catalog(site === 'file' ? forFileText : undefined);
  }

  of(node: Node): JsonSchema {
    const walk = { start: node, steps: 0 };
    return anyOf(this.#options(node, { bound: undefined, sources: [], choices: [], open: false, walk }));
  }

  pointerFor(node: Node): JsonSchema {
    return (
      this.#pointers.get(node) ??
      this.catalog.add((pointer) => {
        this.#pointers.set(node, pointer);
        return this.of(node);
      })
    );
  }

  #options(node: Node, way: Way): JsonSchema[] {
    const { kind, inner, settings, validator } = node;
    if (++way.walk.steps > MAX_STEPS) {
      const { start } = way.walk;
      const text = `${labelOf(start)} has too many combinations of cases for a JSON Schema to list.`;
      throw new ContainerError('LIMIT_EXCEEDED', text, { path: keysOf([start.entry]) });
    }
    if (!node.cases && this.varies(node)) return this.#adapt({}, node, way);
    const takesNone = this.site === 'caller' ? hasOneInstance(node) : kind === 'value' || kind === 'input';
    if (takesNone) return this.#adapt({ type: 'object', additionalProperties: false }, node, way);
    if (node.paramsSource) way = { ...way, sources: [...way.sources, node.paramsSource] };
    if (node.cases) return this.#cases(node, way);
    const onward = { ...way, bound: merge(settings.params, way.bound) };
    if (inner && !settings.convert) return this.#options(inner, onward);
    return this.#adapt(validator ? this.catalog.convert(validator.schema) : {}, node, onward);
  }

  #cases(select: Node, way: Way): JsonSchema[] {
    const by = byOf(select);
    const { params, default: preset } = select.settings;
    if (typeof by !== 'string' || this.varies(select)) {
      const onward = { ...way, bound: merge(params, way.bound), open: true };
      return leadsTo(select, ONWARD).flatMap((target) => this.#options(target, onward));
    }
    const bound = merge(expand(select, params), expand(select, way.bound));
    const unasked = caseFor(select, fieldOf(bound, by) ?? preset);

    const branch = (target: Node, literal: JsonSchema, isUnasked: boolean): JsonSchema[] => {
      const values = this.site === 'file' ? orVariable(literal) : literal;
      const choices = [...way.choices, { field: by, values, required: !isUnasked && !isSourced(way, by) }];
      const options = this.#options(target, { ...way, bound, choices });
      const fieldIsEnough = options.some(
        ({ type, required = [] }) => type === 'object' && required.every((name) => name === by),
      );
      return fieldIsEnough && !way.choices.length ? [...options, values] : options;
    };
    const options = [...select.cases!].flatMap(([name, target]) =>
      branch(target, { enum: spellingsOf(name) }, target === unasked),
    );
    if (!select.fallback) return options;
    const taken = [...select.cases!.keys()].flatMap(spellingsOf);
    const other = {
      anyOf: ['string', 'number', 'boolean'].map((type) => ({ type })),
      ...(taken.length && { not: { enum: taken } }),
    };
    return [...options, ...branch(select.fallback, other, select.fallback === unasked)];
  }

  /** Adapts what a node's own schema takes to the way that leads to it. A union gives several options. */
  #adapt(given: JsonSchema, node: Node, way: Way): JsonSchema[] {
    const schema = this.catalog.follow(given);
    const { choices } = way;
    const children = node.readers.filter(({ inner, target }) => inner && typeof target === 'string');
    const isPartial = this.site === 'file' || isPlain(way.bound) || way.sources.length > 0;
    if (!choices.length && !children.length && !way.open && !isPartial) return [schema];

    const union = schema.anyOf ?? schema.oneOf;
    if (union && !schema.type) return union.flatMap((option) => this.#adapt(option, node, way));
    const types = [schema.type ?? (schema.allOf || choices.length || children.length ? 'object' : [])].flat();
    // Only an object can hold a selector's field.
    if (!types.includes('object')) return choices.length ? [] : [schema];

    const properties = new Map(Object.entries(schema.properties ?? {}));
    const narrow = (field: string, values: JsonSchema): void => {
      const own = properties.get(field);
      properties.set(field, own ? { allOf: [own, values] } : values);
    };
    for (const { field, values } of choices) narrow(field, values);
    for (const { target, inner, settings } of children) {
      const child = this.pointerFor(inner!);
      narrow(
        target as string,
        settings.keyed
          ? { type: 'object', additionalProperties: child }
          : anyOf([child, { type: 'array', items: child }]),
      );
    }

    const isSettled = (name: Name): boolean =>
      fieldOf(way.bound, name) !== undefined ||
      isSourced(way, name) ||
      choices.some(({ field }) => field === name);
    const required = new Set([
      ...choices.flatMap(({ field, required }) => (required ? field : [])),
      ...(schema.required ?? []).filter((name) => !isSettled(name)),
    ]);
    const adapted: JsonSchema = { ...schema, ...objectWith(Object.fromEntries(properties)) };
    delete adapted.required;
    if (required.size && this.site === 'caller') adapted.required = [...required];
    if (way.open) delete adapted.additionalProperties;
    if (schema.allOf) {
      const rest = { ...way, choices: [] };
      adapted.allOf = schema.allOf.map((member) => anyOf(this.#adapt(member, node, rest)));
    }
    return [adapted];
  }
}

function isSourced({ sources }: Way, field: Name): boolean {
  return sources.some((source) => mayGive(source, field));
}

/** Cases match as text, so `3` and `"3"` name the same one. */
export function spellingsOf(name: string): unknown[] {
  if (name === 'true' || name === 'false') return [name === 'true', name];
  return Number.isFinite(Number(name)) && String(Number(name)) === name ? [Number(name), name] : [name];
}
