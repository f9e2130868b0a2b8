// Walks a file beside the format's schema. Parsing it whole would lose the places, pass over `__proto__`,
// and say of a union only that nothing matched.
import type { z } from 'zod/v4';
import { didYouMean } from '../../errors/suggest.js';
import { quote, quoteAll, showField } from '../../errors/wording.js';
import { looksLikeExport } from '../modules/specifier.js';
import {
  BROKEN,
  isList,
  isMapping,
  keyPlace,
  placeOf,
  type Mapping,
  type Element,
  type Takes,
} from '../parsing/element.js';
import type { Problems } from '../parsing/problems.js';
import { hasVariables } from '../variables/syntax.js';
import type { Variables } from '../variables/variables.js';
import {
  CaseName,
  DEFINITIONS,
  EXPORTS,
  EXTENSION_KEY,
  FieldSource,
  FileFormat,
  Index,
  Variable,
  VERSION,
} from './format.js';
import { isFieldSource } from './kinds.js';
import { expandOption } from './option-variables.js';
import { ANYTHING, fieldNames, fieldShapes, itemShapes, shapesOf, type Shape } from './shapes.js';

type Path = readonly (string | number)[];

/** The file with unknown keys dropped, wrong values marked, and variables expanded outside its data. */
export function checkFormat(file: Element, variables: Variables, problems: Problems): Element {
  const entryKey = (path: Path): string | undefined =>
    path[0] === 'services' ? (path[1] as string) : undefined;
  const subject = (path: Path): string => (path.length ? showField(path) : 'the file');

  const refuse = (element: Element, path: Path, text: string): Element => {
    problems.invalid(`${subject(path)} ${text}`, placeOf(element), entryKey(path));
    return { ...element, value: BROKEN };
  };

  const mismatch = (element: Element, shapes: readonly Shape[], path: Path): Element => {
    if (path.length === 1 && path[0] === 'version') {
      return refuse(
        element,
        path,
        `is ${found(element)}, but this release of classwright reads version ${VERSION}.`,
      );
    }
    const words = shapes.flatMap(({ values }) => [...(values ?? [])]);
    const hint = element.unexpanded === undefined ? didYouMean(element.value, words) : '';
    return refuse(
      element,
      path,
      `is ${found(element)}, but must be ${expected(shapes)}.${hint || mappingHint(element, shapes)}`,
    );
  };

  const check = (element: Element, shapes: readonly Shape[], path: Path): Element => {
    if (shapes.includes(ANYTHING) || element.value === BROKEN) return element;
    if (isMapping(element)) return mapping(element, element.value, shapes, path);
    if (!isList(element)) return scalar(element, shapes, path);
    if (!shapes.some(({ def }) => def.element)) return mismatch(element, shapes, path);
    const value = element.value.map((item, index) =>
      check(item, itemShapes(shapes, index), [...path, index]),
    );
    return { ...element, value };
  };

  const scalar = (element: Element, shapes: readonly Shape[], path: Path): Element => {
    const options = shapes.filter(({ schema }) => schema !== Variable);
    if (hasVariables(element.value) && options[0]?.schema !== CaseName.options[0]) {
      const isNeeded = path[0] === 'imports' || path[0] === 'plugins';
      element = expandOption({ ...element, takes: takenBy(options) }, entryKey(path), variables, isNeeded);
      if (element.value === BROKEN)
        return { ...element, isExport: options.some(({ schema }) => EXPORTS.get(schema) === 'always') };
    }
    const { value } = element;
    const shape = options.find(({ schema, def }) =>
      value === null ? def.type === 'null' : (schema as z.ZodType | undefined)?.safeParse(value).success,
    );
    if (!shape) return mismatch(element, options, path);
    const when = EXPORTS.get(shape.schema);
    return when && (when === 'always' || looksLikeExport(value as string))
      ? { ...element, isExport: true, isKey: when === 'key' }
      : element;
  };

  const mapping = (element: Element, fields: Mapping, shapes: readonly Shape[], path: Path): Element => {
    const objects = shapes.filter(({ schema, def }) =>
      schema === FieldSource ? isFieldSource(fields) : (def.shape ?? def.valueType),
    );
    if (!objects.length) return mismatch(element, shapes, path);
    const named = objects.filter((shape) => fields.has(requiredOf(shape)[0]!));
    if (named.length > 1) {
      return refuse(
        element,
        path,
        `has ${quoteAll(named.map((shape) => requiredOf(shape)[0]))}. Keep one of them.`,
      );
    }
    const shape =
      named[0] ?? (objects.length > 1 ? objects.find((one) => !requiredOf(one).length) : objects[0]);
    const kinds = named.length ? [] : objects.flatMap((one) => requiredOf(one)[0] ?? []);
    if (!shape) {
      const hint = [...fields.keys()].slice(0, 5).map((name) => didYouMean(name, kinds));
      return refuse(element, path, `needs one of ${quoteAll(kinds)}.${hint.find(Boolean) ?? ''}`);
    }

    const value = new Map<string, Element>();
    let incomplete = false;
    for (const [name, field] of fields) {
      const inner = fieldShapes([shape], name);
      if (inner.length) value.set(name, check(field, inner, [...path, name]));
      else if (path.length || !EXTENSION_KEY.test(name)) {
        incomplete = true;
        const names = [...new Set([...kinds, ...fieldNames([shape])])];
        const text = `${subject(path)} has an unknown key, ${quote(name)}.${hintFor(name, field, names, path)}`;
        problems.invalid(text, keyPlace(field), entryKey(path));
      }
    }
    const absent = requiredOf(shape).filter((name) => !value.has(name));
    if (!absent.length) return { ...element, value, incomplete };
    return incomplete ? { ...element, value: BROKEN } : refuse(element, path, `needs ${quoteAll(absent)}.`);
  };

  return check(file, shapesOf(FileFormat), []);
}

/** What else than text a variable may spell where the format has these shapes. */
function takenBy(shapes: readonly Shape[]): Takes | undefined {
  if (shapes.some(({ values }) => values?.has(false))) return 'false';
  if (shapes.some(({ def }) => def.type === 'string')) return undefined;
  if (shapes.some(({ def, values }) => def.type === 'boolean' || values?.has(true))) return 'boolean';
  return shapes.some(({ def, values }) => def.type === 'number' || values?.has(VERSION))
    ? 'number'
    : undefined;
}

const required = new WeakMap<Shape, readonly string[]>();

/** The first of them names the kind of a definition or a marker. */
function requiredOf(shape: Shape): readonly string[] {
  if (!required.has(shape)) {
    const fields = Object.entries(shape.def.shape ?? {}) as [string, z.ZodType][];
    const names = fields.flatMap(([name, schema]) => (schema.def.type === 'optional' ? [] : name));
    required.set(shape, names);
  }
  return required.get(shape)!;
}

function hintFor(name: string, field: Element, names: readonly string[], path: Path): string {
  const close = didYouMean(name, names);
  if (close) return close;
  if (name.startsWith('//')) return ' In YAML, comments start with #.';
  const isEntry = isMapping(field) && Object.keys(DEFINITIONS).some((kind) => field.value.has(kind));
  return !path.length && isEntry ? ' Entries go under "services".' : ` It takes ${quoteAll(names)}.`;
}

/** Where only one kind of mapping will do, its keys. */
function mappingHint({ value, unexpanded }: Element, shapes: readonly Shape[]): string {
  const options = shapes.filter(({ def }) => def.type !== 'null');
  const names = options.length === 1 ? fieldNames(options) : [];
  if (!names.length) return '';
  const isLimit = names.includes('max') && (typeof value === 'number' || unexpanded !== undefined);
  const limit = unexpanded === undefined ? value : quote(unexpanded);
  return isLimit ? ` Did you mean { max: ${String(limit)} }?` : ` It takes ${quoteAll(names)}.`;
}

function found(element: Element): string {
  if (isMapping(element)) return 'a mapping';
  return element.value === null ? 'empty' : quote(element.unexpanded ?? element.value);
}

const WORDS: Readonly<Record<string, string>> = {
  number: 'a whole number above 0',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping',
  record: 'a mapping',
  string: 'text',
};

function expected(shapes: readonly Shape[]): string {
  const words = shapes.flatMap(({ schema, def, values }) => {
    if (schema === Variable || def.type === 'null') return [];
    if (values) return Array.from(values, quote);
    if (schema === CaseName.options[1]) return 'a number';
    if (schema === Index) return 'an index';
    return EXPORTS.get(schema) === 'always' ? 'module#Export' : WORDS[def.type]!;
  });
  return [...new Set(words)].join(' or ');
}
