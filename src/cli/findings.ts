// Problems and warnings, for people and for scripts.
import type { LoadedGraph } from '../config/loading/load-graph.js';
import type { Issue, Location } from '../errors/container-error.js';
import { count, printable, showLocation } from '../errors/wording.js';
import type { Paint } from './terminal.js';
import { lines, nearby, showPlace, widthOf } from './text.js';

/** A `ContainerError`, or a warning in its shape. */
export interface Finding {
  readonly code: string;
  readonly message: string;
  readonly path: readonly (string | symbol)[];
  readonly location?: Location | undefined;
  readonly issues?: readonly Issue[] | undefined;
}

export interface Findings {
  readonly problems: readonly Finding[];
  readonly warnings: readonly Finding[];
}

/** A minified file is one line, so only this much is shown on each side of the place. */
const CONTEXT = 120;

export function findingsAsData({
  problems,
  warnings,
}: Findings): { ok: boolean } & Record<keyof Findings, object[]> {
  const asData = (finding: Finding): object => ({
    code: finding.code,
    message: messageLines(finding).join('\n'),
    path: finding.path.map(String),
    location: finding.location && nearby(finding.location),
    issues: finding.issues,
  });
  return { ok: !problems.length, problems: problems.map(asData), warnings: warnings.map(asData) };
}

export function showFindings(
  { problems, warnings }: Findings,
  lineAt: LoadedGraph['lineAt'],
  paint: Paint,
): string {
  const show = (finding: Finding, severity: string): string => {
    const { code, location } = finding;
    const [first, ...rest] = messageLines(finding);
    const place = location ? `${paint('cyan', showPlace(location))}: ` : '';
    const text = location && lineAt(location);
    return lines([
      `${place}${severity} ${paint('bold', code)}: ${first}`,
      ...rest.map((line) => `  ${line}`),
      ...(location && text ? excerpt(text, location, paint) : []),
      '',
    ]);
  };
  const totals = [
    ...(problems.length ? [paint('red', count(problems.length, 'problem'))] : []),
    ...(warnings.length ? [paint('yellow', count(warnings.length, 'warning'))] : []),
  ];
  return [
    ...problems.map((problem) => show(problem, paint('red', 'error'))),
    ...warnings.map((warning) => show(warning, paint('yellow', 'warning'))),
    totals.length ? `${totals.join(', ')}\n` : '',
  ].join('');
}

/** Without the line that gives the location, which is shown apart. */
function messageLines({ message, location }: Finding): string[] {
  const repeated = location && `at ${showLocation(location)}`;
  return message
    .split('\n')
    .filter((line) => line !== repeated)
    .map(printable);
}

function excerpt(text: string, { line, column }: Location, paint: Paint): string[] {
  const excerpt = (from: number, to: number): string =>
    printable(text.slice(Math.max(from, 0), to).replaceAll('\t', ' '));
  const at = column - 1;
  const before = (at > CONTEXT ? '...' : '') + excerpt(at - CONTEXT, at);
  const after = excerpt(at, at + CONTEXT) + (text.length > at + CONTEXT ? '...' : '');
  return [
    `  ${paint('dim', `${line} |`)} ${before}${after}`,
    `  ${paint('dim', `${' '.repeat(String(line).length)} |`)} ${' '.repeat(widthOf(before))}${paint('bold', '^')}`,
  ];
}
