// The only file that reads the text of an error from Node or jiti, for facts that they give in no field.
// Where the wording is unknown, each function finds nothing, and the error is reported as it came.
import { messageOf } from '../../errors/wording.js';
import { urlOf } from './runtime.js';

/** The specifier or path that Node could not find. */
export function missingModuleIn(error: unknown): string | undefined {
  return /^Cannot find (?:package|module) '(.*?)'/.exec(messageOf(error))?.[1];
}

/** What jiti could not compile. Its message is a code, Babel's reason, perhaps an excerpt, and the position. */
export function compileFailureIn(
  error: unknown,
): { file: string; position: string; reason: string; isAboutDecorators: boolean } | undefined {
  const failed = /^(?:TRANSFORM_ERROR|ParseError): (.*)[^]*\n (.*):(\d+:\d+)$/.exec(messageOf(error));
  const [, reason = '', file = '', position = ''] = failed ?? [];
  return failed ? { file, position, reason, isAboutDecorators: /decorator/i.test(reason) } : undefined;
}

/** Whether the module's own code was running when the error was made. */
export function isThrownIn(error: unknown, path: string): boolean {
  return framesOf(error).some((frame) => frame.includes(`${path}:`) || frame.includes(`${urlOf(path)}:`));
}

/** Node compiles a CommonJS module only when its turn comes, so linking doesn't find its syntax errors. */
export function isFromCommonJsCompiler(error: unknown): boolean {
  return /\bwrapSafe\b|\bcompileFunction/.test(framesOf(error)[0] ?? '');
}

/** The message is left out, since Deno ends it with the position of the import, written like a frame. */
function framesOf(error: unknown): string[] {
  const { stack, message } = error as Error;
  return stack?.replace(message, '').match(/^ +at .*/gm) ?? [];
}
