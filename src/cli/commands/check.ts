// `classwright check`: reports problems and warnings, and builds nothing.
import { count } from '../../errors/wording.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { findingsAsData, showFindings } from '../findings.js';
import { sourceProblems } from '../sources/problems.js';
import { warningsOf } from '../warnings/index.js';

export async function check(app: App, strict = false): Promise<Result> {
  const { graph, lineAt } = app;
  // Warnings go first. They are about what is written, and reading a source would bind the case that it chooses.
  const warnings = await warningsOf(app);
  const problems = app.problems.length ? app.problems : await sourceProblems(app);
  const findings = { problems, warnings };
  const failed = problems.length > 0 || (strict && warnings.length > 0);
  return {
    failed,
    data: { ...findingsAsData(findings), ok: !failed },
    text: (paint) =>
      showFindings(findings, lineAt, paint) ||
      `${paint('green', 'No problems')} in ${count(graph.keys().length, 'key')}.\n`,
  };
}
