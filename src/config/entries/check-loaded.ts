// Joins the files' problems with the graph's, leaving out those that only follow from another.
import { checkGraph } from '../../assembly/build.js';
import { problemsOf } from '../../checks/problems.js';
import type { ContainerError } from '../../errors/container-error.js';
import { quote, showLocation } from '../../errors/wording.js';
import type { Fault, Problem } from '../../graph/fault.js';
import type { Graph } from '../../graph/graph.js';
import { become, locationOf, type Node } from '../../graph/node.js';
import { toProblem } from '../parsing/problems.js';
import type { Definitions } from './definitions.js';
import { withMarkerHint } from './marker-hint.js';
import { ownerOf } from './owner.js';

/** @param partial what the schemas refused of params that may be partial */
export function checkLoaded(
  graph: Graph,
  { refs, standIns, unsetFaults, problems, variables, content }: Definitions,
  partial: readonly Fault[],
): ContainerError[] {
  const isStandIn = (node: Node | undefined): boolean =>
    node !== undefined && standIns.has(ownerOf(node).locate);
  checkGraph(
    graph,
    graph.nodes.filter(({ locate }) => refs.has(locate)),
  );

  const seen = new Set<string>();
  const isNews = ({ code, location, issues, node }: Fault): boolean => {
    const aboutValue = code === 'INVALID_PARAMS' || code === 'UNKNOWN_CASE' || code === 'INVALID_DEFINITION';
    if (aboutValue && problems.isExplained(location)) return false;
    if (problems.isExplained(location ?? locationOf(node), code)) return false;
    if (!location || !issues) return true;
    if (issues.length === 1 && problems.isExplained(location, `field ${issues[0]!.path}`)) return false;
    // A bad param is found again for each entry that depends on it.
    return seen.size < seen.add(showLocation(location) + JSON.stringify(issues)).size;
  };
  const follows = ({ code, node, wanted }: Problem): boolean =>
    code === 'UNKNOWN_KEY'
      ? typeof wanted === 'string' &&
        [wanted, wanted.replace(/\.[^.]*$/, '')].some((key) => content.unread.has(key))
      : code === 'INVALID_DEFINITION' && isStandIn(node);
  const kept = graph.problems.filter((problem) => !follows(problem) && isNews(problem));
  graph.problems.length = 0;
  for (const problem of kept) {
    const hinted = variables.names.has(problem.wanted) ? problem : withMarkerHint(problem);
    graph.problems.push(hideKeys(hinted, variables.names));
  }
  for (const node of graph.nodes) {
    if (node.kind === 'missing' && variables.names.has(node.key)) node.key = variables.names.get(node.key);
    if (node.kind === 'class' && isStandIn(node)) become(node, 'missing', undefined);
  }

  // A chosen case with unset variables is reported as those variables, each once however many entries choose it.
  const ofGraph = problemsOf(graph);
  for (const problem of ofGraph)
    for (const one of problem.problems ?? []) problems.add(unsetFaults.get(one)!);
  return inReadingOrder(
    [
      ...[...problems.faults, ...partial.filter(isNews)].map(toProblem),
      ...ofGraph.filter((problem) => !problem.problems),
    ],
    content.files,
  );
}

/** The graph quotes keys and method names as they are, and one may have come from a variable. */
function hideKeys(problem: Problem, expanded: ReadonlyMap<unknown, string>): Problem {
  const { text, wanted, code } = problem;
  if (typeof text !== 'string' || (code !== 'UNKNOWN_KEY' && code !== 'INVALID_DEFINITION')) return problem;
  let hidden = text;
  for (const [value, unexpanded] of expanded)
    hidden = hidden.replaceAll(quote(value), () => quote(unexpanded));
  return { ...problem, text: hidden, wanted: expanded.get(wanted) ?? wanted };
}

function inReadingOrder(problems: ContainerError[], files: readonly string[]): ContainerError[] {
  const ranks = new Map(files.map((file, index) => [file, index]));
  const nowhere = { file: '', line: 0, column: 0 };
  return problems.sort(({ location: a = nowhere }, { location: b = nowhere }) => {
    return (ranks.get(a.file) ?? -1) - (ranks.get(b.file) ?? -1) || a.line - b.line || a.column - b.column;
  });
}
