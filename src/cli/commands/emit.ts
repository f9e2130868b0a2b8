// `classwright emit`: writes the files as a module with static imports, or checks that it is up to date.
import { existsSync, readFileSync } from 'node:fs';
import { decode } from '../../config/parsing/decode.js';
import { ContainerError } from '../../errors/container-error.js';
import { messageOf, quote, quoteAll, report } from '../../errors/wording.js';
import type { App } from '../app.js';
import { save, WrongCall, type Result } from '../command.js';
import { moduleFiles } from '../emit/module.js';
import { refusalsOf } from '../emit/refusals.js';
import { headingOf } from '../types/module-text.js';

export interface EmitOptions {
  readonly out: string;
  readonly check?: boolean;
}

/** @param bare the same app, loaded with no variables, so that none of their values can reach the module */
export async function emit(app: App, bare: () => Promise<App>, { out, check }: EmitOptions): Promise<Result> {
  refuse(app);
  const files = await moduleFiles(refuse(await bare()), out);
  const stale = [...files].flatMap(([path, text]) => (textAt(path) === text ? [] : path));
  const done = (words: string, problems: ContainerError[] = []): Result => ({
    data: { files: [...files.keys()], changed: stale },
    text: () => words,
    problems,
  });
  if (!stale.length) return done(`${quote(out)} is up to date.\n`);
  if (check) {
    const text = `${quoteAll(stale)} ${stale.length > 1 ? 'are' : 'is'} out of date. Run this again without --check.`;
    return done('', [new ContainerError('INVALID_CONFIG', text)]);
  }

  const foreign = stale.find((path) => textAt(path)?.trim() && !textAt(path)!.includes(headingOf('emit')));
  if (foreign)
    throw new WrongCall(`${quote(foreign)} was not written by emit. Remove it, or choose another --out.`);
  for (const path of stale) save(path, files.get(path)!);
  return done(`Wrote ${quoteAll(stale)}.\n`);
}

export function assertModulePath(out: string): void {
  if (!/\.m?[jt]s$/.test(out) || /\.d\.m?ts$/.test(out))
    throw new WrongCall(`--out must be a .ts, .mts, .js or .mjs module, not ${quote(out)}.`);
}

function refuse(app: App): App {
  const refusals = refusalsOf(app);
  if (refusals.length) throw report('INVALID_CONFIG', 'the files', refusals);
  return app;
}

/** A checkout may have changed its line ends. */
function textAt(path: string): string | undefined {
  try {
    return existsSync(path) ? decode(readFileSync(path)).text.replaceAll('\r\n', '\n') : undefined;
  } catch (error) {
    throw new WrongCall(`${quote(path)} can't be read: ${messageOf(error)}`);
  }
}
