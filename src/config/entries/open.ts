// The two ends that `loadContainer` and an emitted module share: checking the call, and opening the container.
import { checkOptions } from '../../assembly/options.js';
import type { Container, ContainerOptions } from '../../container/api.js';
import { openContainer } from '../../container/container.js';
import { didYouMean } from '../../errors/suggest.js';
import { printable, quote, quoteAll, report } from '../../errors/wording.js';
import { isPlain } from '../../params/fields.js';
import { toProblem } from '../parsing/problems.js';
import type { Assembled } from './assemble.js';

/**
 * What is wrong with the options, for callers that no compiler has checked.
 * @param own the options that only this caller takes, and checks itself
 */
export function mistakesInOptions(options: unknown, own: readonly string[]): string[] {
  if (!isPlain(options)) return [`has ${quote(options)} for its options.`];
  const known = ['registry', 'plugins', ...own, 'strict', 'compile', 'onBuild'];
  const mistakes = Object.keys(options)
    .filter((name) => !known.includes(name))
    .map(
      (name) =>
        `has an unknown option, ${quote(name)}.${didYouMean(name, known) || ` It takes ${quoteAll(known)}.`}`,
    );
  const { plugins, strict, compile, onBuild } = options;
  checkOptions('container', { plugins, strict, compile, onBuild }, mistakes, (list, text) => list.push(text));
  return mistakes;
}

/** Throws if there are any mistakes. */
export function refuseCall(subject: string, mistakes: readonly string[]): void {
  const problems = mistakes.map((text) => toProblem({ code: 'INVALID_CONFIG', text: `${subject} ${text}` }));
  if (problems.length) throw report('INVALID_CONFIG', 'the call', problems);
}

export function open<Services>(
  { graph, problems }: Assembled,
  files: readonly string[],
  { compile, onBuild }: ContainerOptions,
): Container<Services> {
  if (problems.length) throw report('INVALID_CONFIG', printable(files.join(', ')), problems);
  return openContainer(graph, { compile, onBuild } as object) as unknown as Container<Services>;
}
