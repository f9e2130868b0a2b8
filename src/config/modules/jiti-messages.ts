// Says why a TypeScript module can't be run, with jiti or without, and what to do about it.
import { existsSync, readFileSync } from 'node:fs';
import { messageOf } from '../../errors/wording.js';
import { fieldOf } from '../../params/fields.js';
import { compileFailureIn, missingModuleIn } from './foreign-errors.js';
import { CANNOT_COMPILE } from './native.js';
import { writtenPathOf } from './project.js';

const OTHER_WAYS = `run under tsx (NODE_OPTIONS='--import tsx'), or compile first and name the JavaScript.`;
const INSTALL = `Install jiti: npm install jiti\nOr ${OTHER_WAYS}`;

/** Installing jiti mends every module at once, so a load reports this error only once. */
export class JitiMissing extends Error {}

/** @param refusal what Node threw when it tried the module itself */
export function withoutJiti(refusal: unknown): unknown {
  const options = { cause: refusal };
  if (CANNOT_COMPILE.includes(fieldOf(refusal, 'code'))) {
    return new JitiMissing(`this Node can't run TypeScript like this by itself. ${INSTALL}`, options);
  }
  const missing = missingModuleIn(refusal);
  const foundByTsc = (path: string): boolean => existsSync(writtenPathOf(path));
  if (missing && ![missing, `${missing}.js`].some(foundByTsc)) return refusal;
  return new Error(
    `${messageOf(refusal)}\nIf tsc accepts this, it needs more than Node does by itself. ${INSTALL}`,
    options,
  );
}

/** An error from jiti, reworded if it is a failure to compile. */
export function explained(error: unknown): unknown {
  const failed = compileFailureIn(error);
  if (!failed) return error;
  const { file, position, reason, isAboutDecorators } = failed;
  const lines = [
    `jiti can't compile ${position === '0:0' ? file : `${file}:${position}`}`,
    reason.trim(),
    ...likelyCause(file, isAboutDecorators),
    `If the code is valid, ${OTHER_WAYS}`,
  ];
  return new Error(lines.join('\n'), { cause: error });
}

function likelyCause(file: string, isAboutDecorators: boolean): string[] {
  const text = existsSync(file) ? readFileSync(file, 'utf8') : '';
  if (/\.[jt]sx$/.test(file) && /<\/|\/>/.test(text)) {
    return ['It has JSX, whose meaning depends on tsconfig.json, which jiti does not read.'];
  }
  const decoratesSpecialField = /@[\w.]+(\(.*\))?\s+(\w+\s+)*(accessor\s|declare\s|#)/;
  return isAboutDecorators || decoratesSpecialField.test(text)
    ? ['It knows only legacy decorators, so none on "accessor", "declare" or #private fields.']
    : [];
}
