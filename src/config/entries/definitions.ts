// Turns entries into the definitions that code would have written.
import { form, KIND, kindOf, type Form, type Kind, type Locate } from '../../definitions/model.js';
import { quote, quoteAll } from '../../errors/wording.js';
import { isClass, isConstructor } from '../../graph/classes.js';
import type { Fault } from '../../graph/fault.js';
import { DEFINITIONS, isFieldSource, MARKERS } from '../format/format.js';
import type { Modules } from '../modules/modules.js';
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
import { FileParams, dataOf, type Context } from './file-params.js';
import { kindOfEntry, spellOut, takes, type EntryKind } from './overlay.js';

type Options = Record<string, unknown>;
type Draft = { -readonly [Field in keyof Form]: Form[Field] };

const MARKER_KINDS = Object.keys(MARKERS) as (keyof typeof MARKERS)[];

export class Definitions {
  readonly fileParams: FileParams[] = [];
  /** The `locate` of each definition that stands in for a broken one. */
  readonly standIns = new Set<Locate | undefined>();
  /** The `locate` of each entry that is a `ref` with params. */
  readonly refs = new Set<Locate | undefined>();

  /** @param complete whether every file could be read */
  constructor(
    readonly modules: Modules,
    readonly variables: Variables,
    readonly problems: Problems,
    readonly complete: boolean,
  ) {}

  entry(key: string, element: Element): Form {
    const definition = this.#definition(element, { key, variables: this.variables });
    if (kindOf(definition) === 'ref' && 'params' in definition.options) this.refs.add(definition.locate);
    return definition;
  }

  #definition(element: Element, context: Context): Draft {
    const { problems } = this;
    const { key } = context;
    const fields = fieldsOf(element);
    const kind = kindOfEntry(fields);
    if (!kind && isMapping(element) && !element.incomplete && this.complete) {
      const kinds = quoteAll(Object.keys(DEFINITIONS));
      const text = `${quote(key)} gives only options, with no earlier entry to take them. It needs one of ${kinds}.`;
      problems.invalid(text, keyPlace(element), key);
    }

    const options: Options = {};
    const places = new Map(fields);
    for (const [name, field] of fields) {
      if (name === kind) continue;
      if (kind && !takes(kind, name)) {
        problems.invalid(
          `${quote(key)} has ${quote(kind)}, which takes no ${quote(name)}.`,
          keyPlace(field),
          key,
        );
      } else if (name !== 'params') {
        this.#set(options, name, field, context);
      } else if (itemsOf(field).length) {
        this.fileParams.push(new FileParams(itemsOf(field), options, places, context));
      }
    }

    const locate = locator({ ...element, value: places });
    const target = kind ? this.#target(kind, fields.get(kind)!, context) : BROKEN;
    if (target !== BROKEN) return { [KIND]: kind === 'export' ? 'value' : kind!, target, options, locate };
    // The rest of a broken entry is still checked, and so is whatever needs it.
    this.standIns.add(locate);
    return { [KIND]: 'class', target: standInClass(options), options, locate };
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
    return element.isExport ? this.modules.get(element) : element.value;
  }

  /** A case's unset variables matter only once it is chosen. */
  #case(element: Element, outer: Context): Form {
    const unset: Fault[] = [];
    const built: { draft?: Draft } = {};
    const block = (): void => {
      if (!built.draft || !unset.length) return;
      // A value is ready from the start, so only a factory can refuse in its place.
      if (built.draft[KIND] === 'value') Object.assign(built.draft, { [KIND]: 'factory', target: () => {} });
      built.draft.unusable ??= {
        ...unset[0]!,
        get problems() {
          return unset.map(toProblem);
        },
      };
    };
    const onUnset = (fault: Fault): void => {
      unset.push(fault);
      block();
    };
    built.draft = this.#definition(element, { ...outer, onUnset });
    block();
    return built.draft;
  }

  #set(options: Options, name: string, element: Element, context: Context): void {
    const value = this.#option(name, element, context);
    if (value !== BROKEN && value !== null) options[name] = value;
  }

  #options(fields: Mapping, context: Context): Options {
    const options: Options = {};
    for (const [name, element] of fields) this.#set(options, name, element, context);
    return options;
  }

  #option(name: string, element: Element, context: Context): unknown {
    if (name === 'paramsFrom') return this.#paramsFrom(element, context);
    if (element.isExport) return this.modules.get(element);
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
    if (!markerKindOf(fields))
      return this.#definition(spellOut(element, context.key, this.problems), context);
    const marker = this.#marker(fields);
    return marker === BROKEN ? form('value') : marker;
  }

  #marker(fields: Mapping): Form | typeof BROKEN {
    const kind = markerKindOf(fields)!;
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

function markerKindOf(fields: Mapping): Kind | undefined {
  return MARKER_KINDS.find((marker) => fields.has(marker));
}

/** The graph would miss these, or would name a cure that only code can apply. */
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
