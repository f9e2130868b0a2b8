// `classwright resolve`: builds one entry and prints the instance.
import { toProblem } from '../../config/parsing/problems.js';
import { openContainer } from '../../container/container.js';
import { ContainerError } from '../../errors/container-error.js';
import { nameOf, quote } from '../../errors/wording.js';
import type { App } from '../app.js';
import type { Result } from '../command.js';
import { Secrets } from '../secrets.js';
import { classOf, showSnapshot, snapshotOf } from '../snapshot.js';
import { table } from '../text.js';

export interface ResolveOptions {
  readonly params?: unknown;
  readonly inputs?: unknown;
}

interface Build {
  readonly key: string;
  readonly durationMs: number;
}

export async function resolve(
  app: App,
  key: string,
  { params, inputs }: ResolveOptions,
): Promise<Result | undefined> {
  if (app.problems.length) return undefined;
  const builds: Build[] = [];
  const onBuild = (event: unknown): void => {
    const { key, durationMs } = event as Build;
    builds.push({ key: String(key), durationMs });
  };
  // A module's own container may be running already, and its `onBuild` is not ours to set.
  const container = app.container?.instance ?? openContainer(app.graph, { compile: false, onBuild });
  const problems: ContainerError[] = [];
  const note = (error: unknown): void => void problems.push(error as ContainerError);

  let built: { class: string | undefined; value: unknown } | undefined;
  try {
    // A scope serves scoped entries, and owns a transient, which would otherwise never be disposed.
    const instance = await container.createScope(inputs).resolveAsync(key, params);
    built = { class: classOf(instance), value: snapshotOf(instance, new Secrets(app.graph.redact)) };
  } catch (error) {
    note(inCommandTerms(error));
  }
  await container.dispose().catch(note);
  if (!built) throw new AggregateError(problems);

  const rows = builds.map(({ key, durationMs }) => [nameOf(key), `${durationMs.toFixed(2)} ms`.padStart(10)]);
  return {
    problems,
    data: { key, ...built, builds },
    text: (paint) =>
      `${showSnapshot(built.value)}\n${rows.length ? `\n${table([['BUILT', 'TIME'.padStart(10)], ...rows], paint)}` : ''}`,
  };
}

/** The core's cure for a missing input is a call to `createScope`, but here the command makes that call. */
function inCommandTerms(error: unknown): unknown {
  if (!(error instanceof ContainerError) || error.code !== 'MISSING_INPUT') return error;
  const { code, path, location } = error;
  const key = quote(path.at(-1));
  const remedy = `Pass it as JSON: --inputs '{${key}: ...}'`;
  return toProblem({ code, text: `this scope has no input ${key}.`, path, location, remedy });
}
