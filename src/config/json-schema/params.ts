// Follows the routes from a node, and says what params each of them takes.
import { Route, selectorOf } from '../../binding/route.js';
import { sourcesFor } from '../../binding/sources.js';
import { ContainerError } from '../../errors/container-error.js';
import { isGiven, keysOf, labelOf, type Node, type NodeOf } from '../../graph/node.js';
import { fieldOf, isPlain } from '../../params/fields.js';
import { building } from '../params/destination.js';
import { Catalog } from './catalog.js';
import { anyOf, objectWith, type JsonSchema } from './json.js';
import { forFileText, orVariable } from './variables.js';

/** A selector's field, with the values that lead this way. */
interface Choice {
  readonly field: string;
  readonly values: JsonSchema;
  readonly required: boolean;
  /** Whether params that can't have fields lead this way too. */
  readonly isDefault: boolean;
}

/** What the params must say to reach a step. */
interface Branch {
  readonly choices: readonly Choice[];
  /** Any field may have chosen the case, since `by` is a function or comes from a variable. */
  readonly open: boolean;
  /** Shared by all the ways from one node. */
  readonly walk: { readonly start: Node; steps: number };
}

/** Selectors whose cases lead to the same selector double the ways at each layer. */
const MAX_STEPS = 50_000;

/** The types that are short for a selector's field, and those that neither are nor can hold the field. */
const SHORTHANDS = ['string', 'number', 'boolean'];
const NAMELESS = ['array', 'null'];

export class ParamsSchemas {
  readonly catalog: Catalog;
  readonly #pointers = new Map<Node, JsonSchema>();

  /**
   * @param giver who gives the params. Those in a file may hold variables, and may be partial, since an
   * overlay or the caller can add the rest.
   * @param varies whether a variable says what a node is or takes, or which field chooses its case
   */
  constructor(
    readonly giver: 'caller' | 'file',
    readonly varies: (node: Node) => boolean = () => false,
  ) {
    this.catalog = new Catalog(giver === 'file' ? forFileText : undefined);
  }

  of(node: Node): JsonSchema {
    return anyOf(
      this.#options(new Route(node), { choices: [], open: false, walk: { start: node, steps: 0 } }),
    );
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

  #options(reached: Route, way: Branch): JsonSchema[] {
    const { node } = reached;
    if (++way.walk.steps > MAX_STEPS) {
      const { start } = way.walk;
      const text = `${labelOf(start)} has too many combinations of cases for a JSON Schema to list.`;
      throw new ContainerError('LIMIT_EXCEEDED', text, { path: keysOf([start.entry]) });
    }
    if (!node.cases && this.varies(node)) return this.#adapt({}, reached, way);
    const step = this.giver === 'file' && !isGiven(node) ? building(reached) : reached;
    switch (step.step) {
      case 'single':
        return this.#adapt(step.computed ? {} : { type: 'object', additionalProperties: false }, step, way);
      case 'choose':
        return typeof step.by === 'string' && !this.varies(node)
          ? this.#cases(step, step.by, way)
          : step.onward().flatMap(([, next]) => this.#options(next, { ...way, open: true }));
      case 'pass':
        return this.#options(step.next(), way);
      case 'convert':
      case 'validate':
        return this.#adapt(node.validator ? this.catalog.convert(node.validator.schema) : {}, step, way);
    }
  }

  #cases(step: Route, field: string, way: Branch): JsonSchema[] {
    const forGiver = (values: JsonSchema): JsonSchema =>
      this.giver === 'file' ? orVariable(values) : values;
    const [unasked, preset] = [step.case(step.caseName({})), step.case(undefined)];
    const isSourced = sourcesFor(step, field).length > 0;
    const onward = step.onward();
    return onward.flatMap(([name, next]) => {
      const [values, shorthands] = valuesNaming(name, onward);
      const required = next.node !== unasked?.node && !isSourced;
      const choice = { field, values: forGiver(values), required, isDefault: next.node === preset?.node };
      const options = this.#options(next, { ...way, choices: [...way.choices, choice] });
      const fieldIsEnough = options.some(
        ({ type, required = [] }) => type === 'object' && required.every((one) => one === field),
      );
      return fieldIsEnough && !way.choices.length ? [...options, forGiver(shorthands)] : options;
    });
  }

  /** Adapts what a node's own schema takes to the way that leads to it. A union gives several options. */
  #adapt(given: JsonSchema, step: Route, way: Branch): JsonSchema[] {
    const schema = this.catalog.follow(given);
    const { choices } = way;
    const children = step.node.readers.flatMap((one) =>
      one.kind === 'nested' && typeof one.target === 'string' ? one : [],
    );
    const isPartial = this.giver === 'file' || isPlain(step.bound) || step.sources.length > 0;
    if (!choices.length && !children.length && !way.open && !isPartial) return [schema];

    const union = schema.anyOf ?? schema.oneOf;
    if (union && !schema.type) return union.flatMap((option) => this.#adapt(option, step, way));
    const types = [schema.type ?? (schema.allOf || choices.length || children.length ? 'object' : [])].flat();
    // Only an object can hold a selector's field. A list or `null` goes to the default or the fallback.
    const isDefault = choices.length > 0 && !schema.allOf && choices.every((choice) => choice.isDefault);
    const nameless = isDefault ? NAMELESS.filter((type) => !schema.type || types.includes(type)) : [];
    const others = nameless.length ? [{ ...schema, type: nameless.length > 1 ? nameless : nameless[0] }] : [];
    if (!types.includes('object')) return choices.length ? others : [schema];

    const properties = new Map(Object.entries(schema.properties ?? {}));
    const narrow = (field: string, values: JsonSchema): void => {
      const own = properties.get(field);
      properties.set(field, own ? { allOf: [own, values] } : values);
    };
    for (const { field, values } of choices) narrow(field, values);
    for (const marker of children) narrow(String(marker.target), this.#nested(marker));

    const isSettled = (name: string): boolean =>
      fieldOf(step.bound, name) !== undefined ||
      sourcesFor(step, name).length > 0 ||
      choices.some(({ field }) => field === name);
    const required = new Set([
      ...choices.flatMap(({ field, required }) => (required ? field : [])),
      ...(schema.required ?? []).filter((name) => !isSettled(name)),
    ]);
    const adapted: JsonSchema = { ...schema, ...objectWith(Object.fromEntries(properties)) };
    delete adapted.required;
    if (required.size && this.giver === 'caller') adapted.required = [...required];
    if (way.open) delete adapted.additionalProperties;
    if (schema.allOf) {
      const rest = { ...way, choices: [] };
      adapted.allOf = schema.allOf.map((member) => anyOf(this.#adapt(member, step, rest)));
    }
    return [adapted, ...others];
  }

  /** What a `nested` field takes. For a selector, `null` builds nothing, except as an item of a list. */
  #nested({ inner, settings }: NodeOf<'nested'>): JsonSchema {
    const child = this.pointerFor(inner);
    const nothing = selectorOf(inner) ? [{ type: 'null' }] : [];
    return settings.keyed
      ? anyOf([{ type: 'object', additionalProperties: anyOf([child, ...nothing]) }, ...nothing])
      : anyOf([child, { type: 'array', items: child }, ...nothing]);
  }
}

/** The values of a selector's field that lead where `name` does, and those of them that may stand alone. */
function valuesNaming(name: unknown, all: ReturnType<Route['onward']>): [JsonSchema, JsonSchema] {
  if (typeof name === 'string') {
    const spellings = spellingsOf(name);
    return [{ enum: name === 'null' ? [null, name] : spellings }, { enum: spellings }];
  }
  const taken = all.flatMap(([other]) => (typeof other === 'string' ? spellingsOf(other) : []));
  const untaken = taken.length ? { not: { enum: taken } } : {};
  return [untaken, { anyOf: SHORTHANDS.map((type) => ({ type })), ...untaken }];
}

/** Cases match as text, so `3` and `"3"` name the same one. */
export function spellingsOf(name: string): unknown[] {
  if (name === 'true' || name === 'false') return [name === 'true', name];
  return Number.isFinite(Number(name)) && String(Number(name)) === name ? [Number(name), name] : [name];
}
