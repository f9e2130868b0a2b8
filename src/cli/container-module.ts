// Makes sense of a FILE whose default export is a container. The loader takes only registries, and refuses it.
import { resolve } from 'node:path';
import type { LoadedGraph, Origin } from '../config/loading/load-graph.js';
import { importModule } from '../config/modules/import-module.js';
import { realPath } from '../config/modules/project.js';
import { toProblem } from '../config/parsing/problems.js';
import type { Container } from '../container/container.js';
import { isContainer, readableGraphOf } from '../container/shared-graph.js';
import { ContainerError } from '../errors/container-error.js';
import { quote } from '../errors/wording.js';
import type { Graph } from '../graph/graph.js';
import { isPromise } from '../params/fields.js';
import { WrongCall } from './command.js';

/** A container that the app's own code has made, with whichever copy of the library. */
export interface ExportedContainer {
  readonly instance: Container;
  readonly origin: Origin;
}

export interface Loaded extends LoadedGraph {
  readonly container?: ExportedContainer;
}

/** The loader imports the modules, so that the import rule is checked first and none of them runs twice. */
export async function withContainer(loaded: LoadedGraph, files: readonly string[]): Promise<Loaded> {
  const problems: ContainerError[] = [];
  for (const problem of loaded.problems) {
    const file = files.find((one) => one === problem.location?.file && /\.([cm]?[jt]s|tsx)$/i.test(one));
    const { cause } = problem;
    if (file === undefined || 'cause' in problem) {
      // What its own `createContainer` or `loadContainer` found.
      const found = file !== undefined && cause instanceof ContainerError ? cause.problems : undefined;
      for (const one of found ?? [problem]) problems.push(one);
      continue;
    }
    const path = realPath(resolve(file));
    const exported = (await importModule(path)).get('default')?.();
    if (isContainer(exported)) {
      const instance = exported as Container;
      const origin = { specifier: file, isPackage: false, file: path, exportName: 'default' };
      return { ...loaded, graph: graphOf(instance, file), problems: [], container: { instance, origin } };
    }
    problems.push(exported === undefined ? problem : neither(exported, file, problem));
  }
  return { ...loaded, problems };
}

function graphOf(container: Container, file: string): Graph {
  const graph = readableGraphOf(container);
  if (graph) return graph;
  throw new WrongCall(
    `${quote(file)} exports a container from a release of classwright that this one can't read. Run the command of that release.`,
  );
}

function neither(exported: unknown, file: string, { location }: ContainerError): ContainerError {
  const hint = isPromise(exported) ? ' It is a promise: export its result, with "await".' : '';
  const text = `the default export of ${quote(file)} must be a registry or a container.${hint}`;
  return toProblem({ code: 'INVALID_CONFIG', text, location });
}
