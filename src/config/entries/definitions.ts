// Turns entries into the definitions that code would have written.
import { form, KIND, kindOf, type Form, type Locate } from '../../definitions/model.js';
import type { ContainerError } from '../../errors/container-error.js';
import { quote, quoteAll } from '../../errors/wording.js';
import { isClass, isConstructor } from '../../graph/classes.js';
import type { Fault } from '../../graph/fault.js';
import { ENTRY_KINDS, isFieldSource, kindOfEntry, kindOfMarker, type EntryKind } from '../format/kinds.js';
import { FileParams, dataOf, type Context } from '../params/file-params.js';
import {
  BROKEN,
  fieldsOf,
  isList,
  isMapping,
  itemsOf,
  keyPlace,
  locator,
  mapFields,
} from '../parsing/element.js';
import { placeOf, shown, textOf, type Mapping, type Element } from '../parsing/element.js';
import { toProblem, type Problems } from '../parsing/problems.js';
import type { Variables } from '../variables/variables.js';
import type { Content } from './assemble.js';
import type { PluginCases } from './plugin-cases.js';
import { spellOut } from './spell-out.js';

type Options = Record<string, unknown>;
type Draft = { -readonly [Field in keyof Form]: Form[Field] };

export class Definitions {
  readonly fileParams: FileParams[] = [];
  /** The `locate` of each definition that stands in for a broken one. */
  readonly standIns = new Set<Locate | undefined>();
  /** The `locate` of each entry that is a `ref` with params. */
  readonly refs = new Set<Locate | undefined>();
  /** By its `locate`, the schema of each `value` that has one. */
  readonly valueSchemas = new Map<Locate | undefined, unknown>();
  /** The `locate` of each such `value` that holds its data as written, and not its schema's output. */
  readonly unparsed = new Set<Locate | undefined>();
  /** The fault behind each of the `problems` that a case with unset variables raises once it is chosen. */
  readonly unsetFaults = new WeakMap<ContainerError, Fault>();
  readonly problems: Problems;

  constructor(
    readonly content: Content,
    readonly pluginCases: PluginCases,
    readonly variables: Variables,
  ) {
    this.problems = variables.problems;
  }

  entry(key: string, element: Element): Form {
    const context = { key, variables: this.variables };
    const definition = this.#definition(this.#withoutPluginCases(element, context), context);
    if (kindOf(definition) === 'ref' && 'params' in definition.options) this.refs.add(definition.locate);
    return definition;
  }

  /** A case that gives only options lies over a plugin's, and so stays that plugin's. */
  #withoutPluginCases(entry: Element, context: Context): Element {
    const cases = fieldsOf(entry).get('cases');
    if (!isMapping(cases)) return entry;
    const own = [...cases.value].filter(
      ([name, one]) =>
        !isMapping(one) ||
        kindOfEntry(one.value) ||
        !this.pluginCases.change(context.key, name, (given) => this.#case(one, context, given)),
    );
    return { ...entry, value: new Map(fieldsOf(entry)).set('cases', { ...cases, value: new Map(own) }) };
  }

  /** @param under the definition from code that the element's options lie over */
  #definition(element: Element, context: Context, under?: Form): Draft {
    const fields = fieldsOf(element);
    const kind = kindOfEntry(fields);
    if (!kind && !under && isMapping(element) && !element.incomplete && this.content.complete) {
      const text = `${quote(context.key)} gives only options, with no earlier entry to take them. It needs one of ${quoteAll(ENTRY_KINDS)}.`;
      this.problems.invalid(text, keyPlace(element), context.key);
    }

    const options: Options = { ...under?.options };
    const places = new Map(fields);
    const locate = locator({ ...element, value: places });
    for (const [name, field] of fields) {
      if (name !== kind && name !== 'params') this.#set(options, name, field, context);
      else if (name === 'params' && field.value !== null)
        this.fileParams.push(new FileParams(field, options, places, context));
    }
    // Only a singleton may have these options. A broken lifetime has been reported, so don't report them too.
    if (
      fields.get('lifetime')?.value === BROKEN &&
      (options.start ?? options.stop ?? options.eager) !== undefined
    )
      options.lifetime = 'singleton';

    if (under) return { ...under, options, locate };
    if (kind === 'value' && options.schema) return this.#checkedValue(options, places, locate, context);
    const target = kind ? this.#target(kind, fields.get(kind)!, context) : BROKEN;
    if (target !== BROKEN) return { [KIND]: kind === 'export' ? 'value' : kind!, target, options, locate };
    // The rest of a broken entry is still checked, and so is whatever needs it.
    this.standIns.add(locate);
    return { [KIND]: 'class', target: standInClass(options), options, locate };
  }

  /**
   * A value with a schema starts as a singleton that returns its params, so that its data is read and refused
   * as params are. It becomes a value once the schema has taken them.
   */
  #checkedValue(given: Options, places: Map<string, Element>, locate: Locate, context: Context): Draft {
    const { schema, ...names } = given;
    const options = { ...given, deps: [], lifetime: 'singleton', dispose: false };
    const draft: Draft = { [KIND]: 'factory', target: (data: unknown) => data, options, locate };
    const onValid = (target: unknown, isParsed: boolean): void => {
      if (!isParsed) this.unparsed.add(locate);
      if (!draft.unusable) Object.assign(draft, { [KIND]: 'value', target, options: names });
    };
    this.fileParams.push(new FileParams(places.get('value')!, options, places, context, onValid));
    this.valueSchemas.set(locate, schema);
    return draft;
  }

  #target(kind: EntryKind, element: Element, context: Context): unknown {
    if (kind === 'value') return dataOf(element, context);
    if (kind === 'select' || kind === 'input') return element.value === BROKEN ? BROKEN : undefined;
    const target = this.#meaning(element);
    const mistake = whyWrongKind(kind, target);
    if (!mistake) return target;
    this.problems.invalid(`${quote(shown(element))} ${mistake}`, placeOf(element), context.key);
    return BROKEN;
  }

  /** The export that a scalar names, or else the scalar. */
  #meaning(element: Element): unknown {
    return element.isExport ? this.content.exported(element) : element.value;
  }

  /** A case's unset variables matter only once it is chosen. */
  #case(element: Element, outer: Context, under?: Form): Form {
    const unset: Fault[] = [];
    const built: { draft?: Draft } = {};
    const problemFor = (fault: Fault): ContainerError => {
      const problem = toProblem(fault);
      this.unsetFaults.set(problem, fault);
      return problem;
    };
    const block = (): void => {
      if (!built.draft || !unset.length) return;
      // A value is never built, so it can't fail when it is chosen. A factory can.
      if (built.draft[KIND] === 'value') Object.assign(built.draft, { [KIND]: 'factory', target: () => {} });
      built.draft.unusable ??= {
        ...unset[0]!,
        get problems() {
          return unset.map(problemFor);
        },
      };
    };
    const onUnset = (fault: Fault): void => {
      unset.push(fault);
      block();
    };
    built.draft = this.#definition(element, { ...outer, onUnset }, under);
    block();
    return built.draft;
  }

  #set(options: Options, name: string, element: Element, context: Context): void {
    const value = this.#option(name, element, context);
    if (value === null) delete options[name];
    else if (value !== BROKEN) options[name] = value;
  }

  #options(fields: Mapping, context: Context): Options {
    const options: Options = {};
    for (const [name, element] of fields) this.#set(options, name, element, context);
    return options;
  }

  #option(name: string, element: Element, context: Context): unknown {
    if (name === 'paramsFrom') return this.#paramsFrom(element, context);
    if (element.isExport) return this.content.exported(element);
    if (element.value === BROKEN) return BROKEN;
    const fields = fieldsOf(element);
    switch (name) {
      case 'deps':
        return isList(element)
          ? element.value.map((dep) => this.#dep(dep, context))
          : mapFields(fields, (dep) => this.#dep(dep, context));
      case 'lifetime':
        if (!isMapping(element) && element.value !== 'flyweight') return element.value;
        return form('flyweight', undefined, this.#options(fieldsOf(fields.get('flyweight')), context));
      case 'tags':
        return itemsOf(element).flatMap((tag) => textOf(tag) ?? []);
      case 'traits':
        return itemsOf(element)
          .map((trait) => this.#options(fieldsOf(trait), context))
          .filter(({ when, mixin }) => when && mixin);
      case 'constructors':
        return mapFields(fields, (named) => {
          const options = this.#options(fieldsOf(named), context);
          // Without its `convert`, it would be taken for a static method that is missing.
          return fieldsOf(named).has('convert') ? { convert: () => {}, ...options } : options;
        });
      case 'cases':
        return mapFields(fields, (entry) => this.#case(entry, context));
      case 'fallback':
        return this.#case(element, context);
      case 'default':
        return dataOf(element, context);
      default:
        return element.value;
    }
  }

  /** A broken source gets a stand-in, as a dep does, so that its params are not reported as missing. */
  #paramsFrom(element: Element, context: Context): unknown {
    if (element.value === null) return null;
    return isMapping(element) && !isFieldSource(element.value)
      ? mapFields(element.value, (source) => this.#dep(source, context))
      : this.#dep(element, context);
  }

  #dep(element: Element, context: Context): unknown {
    if (typeof element.value === 'string') {
      const key = this.#meaning(element);
      return key === BROKEN ? form('value') : key;
    }
    const fields = fieldsOf(element);
    if (!kindOfMarker(fields))
      return this.#definition(spellOut(element, context.key, this.problems), context);
    const marker = this.#marker(fields);
    return marker === BROKEN ? form('value') : marker;
  }

  #marker(fields: Mapping): Form | typeof BROKEN {
    const kind = kindOfMarker(fields)!;
    const parts = mapFields(fields, (part) => {
      if (isList(part)) return part.value.map(({ value }) => value);
      return isMapping(part) ? this.#marker(part.value) : this.#meaning(part);
    });
    if (Object.values(parts).flat().includes(BROKEN)) return BROKEN;
    const { [kind]: name, key, ...options } = parts;
    if (kind === 'nested') return form(kind, key, { ...options, field: name });
    if (kind === 'field') return form(kind, key, { path: [name].flat() });
    // `current` is plain data like the others, so no file has to load `classwright/ambient`.
    return kind === 'scopes' || kind === 'consumer' ? form(kind) : form(kind, name, options);
  }
}

/** The graph's own checks would miss these mistakes, or would name a cure that only code can apply. */
function whyWrongKind(kind: EntryKind, target: unknown): string | undefined {
  if (kind === 'factory' && isClass(target)) return 'is a class. Write "class" in place of "factory".';
  if (kind === 'class' && typeof target === 'function' && !isConstructor(target)) {
    return 'is a function, not a class. Name it under "factory".';
  }
  return kind === 'export' && kindOf(target)
    ? 'is a definition, not a value. Put it in a registry, and load that beside this file.'
    : undefined;
}

/** A class with every static method that the options name. It is checked, and never built. */
function standInClass({ constructors, via }: Options): unknown {
  class Missing {}
  for (const name of [...Object.keys(constructors ?? {}), ...(typeof via === 'string' ? [via] : [])]) {
    Reflect.defineProperty(Missing, name, { value: () => {} });
  }
  return Missing;
}
