// `classwright check`: reports problems and warnings, and builds nothing.
import { count } from '../../errors/wording.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { findingsAsData, showFindings } from '../findings.js';
import { warningsOf } from '../warnings/index.js';

export function check(app: App, strict = false): Result {
  const { graph, problems, sourceLine } = app;
  const findings = { problems, warnings: warningsOf(app) };
  const failed = problems.length > 0 || (strict && findings.warnings.length > 0);
  return {
    failed,
    data: { ...findingsAsData(findings), ok: !failed },
    text: (paint) =>
      showFindings(findings, sourceLine, paint) ||
      `${paint('green', 'No problems')} in ${count(graph.keys().length, 'key')}.\n`,
  };
}
