// Walks a file beside the format's schema. Parsing it whole would lose the places, pass over `__proto__`,
// and say of a union only that nothing matched.
import type { z } from 'zod';
import { didYouMean } from '../errors/suggest.js';
import { quote, quoteAll, showField } from '../errors/wording.js';
import { CaseName, DEFINITIONS, EXPORTS, EXTENSION_KEY, FileFormat, Variable, VERSION } from './format.js';
import {
  BROKEN,
  isList,
  isMapping,
  keyPlace,
  placeOf,
  type Mapping,
  type Part,
  type Scalar,
} from './part.js';
import type { Problems } from './problems.js';
import { ANYTHING, coerce, fieldNames, fieldShapes, itemShapes, shapesOf, type Shape } from './shapes.js';
import { looksLikeExport } from './specifier.js';
import { hasVariables, type Variables } from './variables.js';

type Path = readonly (string | number)[];

/** The file with unknown keys dropped, wrong values marked, and variables expanded outside its data. */
export function checkFormat(file: Part, variables: Variables, problems: Problems): Part {
  const entryKey = (path: Path): string | undefined =>
    path[0] === 'services' ? (path[1] as string) : undefined;
  const subject = (path: Path): string => (path.length ? showField(path) : 'the file');

  const refuse = (part: Part, path: Path, text: string): Part => {
    problems.invalid(`${subject(path)} ${text}`, placeOf(part), entryKey(path));
    return { ...part, value: BROKEN };
  };

  const mismatch = (part: Part, shapes: readonly Shape[], path: Path): Part => {
    if (path.length === 1 && path[0] === 'version') {
      return refuse(
        part,
        path,
        `is ${found(part)}, but this release of classwright reads version ${VERSION}.`,
      );
    }
    const words = shapes.flatMap(({ values }) => [...(values ?? [])]);
    const hint = part.written === undefined ? didYouMean(part.value, words) : '';
    return refuse(part, path, `is ${found(part)}, but must be ${expected(shapes)}.${hint}`);
  };

  const check = (part: Part, shapes: readonly Shape[], path: Path): Part => {
    if (shapes.includes(ANYTHING) || part.value === BROKEN) return part;
    if (isMapping(part)) return mapping(part, part.value, shapes, path);
    if (!isList(part)) return scalar(part, shapes, path);
    if (!shapes.some(({ def }) => def.element)) return mismatch(part, shapes, path);
    const value = part.value.map((item, index) => check(item, itemShapes(shapes, index), [...path, index]));
    return { ...part, value };
  };

  const scalar = (part: Part, shapes: readonly Shape[], path: Path): Part => {
    const options = shapes.filter(({ schema }) => schema !== Variable);
    if (hasVariables(part.value) && options[0]?.schema !== CaseName.options[0]) {
      const { text, alone, failed } = variables.expand(part, entryKey(path));
      if (failed) return { ...part, value: BROKEN };
      const words = options.filter(({ def }) => def.type !== 'string' || text !== 'false');
      const value = (alone ? coerce(text, words) : text) as Scalar;
      if (typeof value === 'string') variables.names.set(value, part.value);
      part = { ...part, value, written: part.value };
    }
    const { value } = part;
    const shape = options.find(({ schema, def }) =>
      value === null ? def.type === 'null' : (schema as z.ZodType | undefined)?.safeParse(value).success,
    );
    if (!shape) return mismatch(part, options, path);
    const when = EXPORTS.get(shape.schema);
    return when && (when === 'always' || looksLikeExport(value as string))
      ? { ...part, isExport: true, isKey: when === 'key' }
      : part;
  };

  const mapping = (part: Part, fields: Mapping, shapes: readonly Shape[], path: Path): Part => {
    const objects = shapes.filter(({ def }) => def.shape ?? def.valueType);
    if (!objects.length) return mismatch(part, shapes, path);
    const named = objects.filter((shape) => fields.has(requiredOf(shape)[0]!));
    if (named.length > 1) {
      return refuse(
        part,
        path,
        `has ${quoteAll(named.map((shape) => requiredOf(shape)[0]))}. Keep one of them.`,
      );
    }
    const shape =
      named[0] ?? (objects.length > 1 ? objects.find((one) => !requiredOf(one).length) : objects[0]);
    const kinds = named.length ? [] : objects.flatMap((one) => requiredOf(one)[0] ?? []);
    if (!shape) {
      const hint = [...fields.keys()].slice(0, 5).map((name) => didYouMean(name, kinds));
      return refuse(part, path, `needs one of ${quoteAll(kinds)}.${hint.find(Boolean) ?? ''}`);
    }

    const value = new Map<string, Part>();
    let flawed = false;
    for (const [name, field] of fields) {
      const inner = fieldShapes([shape], name);
      if (inner.length) value.set(name, check(field, inner, [...path, name]));
      else if (path.length || !EXTENSION_KEY.test(name)) {
        flawed = true;
        const names = [...new Set([...kinds, ...fieldNames([shape])])];
        const text = `${subject(path)} has an unknown key, ${quote(name)}.${hintFor(name, field, names, path)}`;
        problems.invalid(text, keyPlace(field), entryKey(path));
      }
    }
    const absent = requiredOf(shape).filter((name) => !value.has(name));
    if (!absent.length) return { ...part, value, flawed };
    return flawed ? { ...part, value: BROKEN } : refuse(part, path, `needs ${quoteAll(absent)}.`);
  };

  return check(file, shapesOf(FileFormat), []);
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

function hintFor(name: string, field: Part, names: readonly string[], path: Path): string {
  const close = didYouMean(name, names);
  if (close) return close;
  if (name.startsWith('//')) return ' In YAML, comments start with #.';
  const isEntry = isMapping(field) && Object.keys(DEFINITIONS).some((kind) => field.value.has(kind));
  return !path.length && isEntry ? ' Entries go under "services".' : ` It takes ${quoteAll(names)}.`;
}

function found(part: Part): string {
  if (isMapping(part)) return 'a mapping';
  return part.value === null ? 'empty' : quote(part.written ?? part.value);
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
    return EXPORTS.get(schema) === 'always' ? 'module#Export' : WORDS[def.type]!;
  });
  return [...new Set(words)].join(' or ');
}
