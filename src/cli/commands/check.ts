// `classwright check`: reports problems and warnings, and builds nothing.
import { count } from '../../errors/wording.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { findingsAsData, showFindings } from '../findings.js';
import { warningsOf } from '../warnings.js';

export function check({ graph, problems, sourceLine }: App): Result {
  const findings = { problems, warnings: warningsOf(graph) };
  return {
    data: findingsAsData(findings),
    text: (paint) =>
      showFindings(findings, sourceLine, paint) ||
      `${paint('green', 'No problems')} in ${count(graph.keys().length, 'key')}.\n`,
  };
}
