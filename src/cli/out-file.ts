// Keeps `--out` from replacing a file that the command has read.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { realPath } from '../config/modules/project.js';
import { quote } from '../errors/wording.js';
import { locationOf } from '../graph/node.js';
import type { App } from './app.js';
import { WrongCall } from './command.js';
import { nearbyPath } from './text.js';

export function assertNotRead(out: string, app: App): void {
  const target = identityOf(out);
  const read = target && [...new Set(filesOf(app))].find((path) => identityOf(path) === target);
  if (!read) return;
  const other = resolve(read) === resolve(out) ? '' : ` as ${quote(nearbyPath(resolve(read)))}`;
  throw new WrongCall(
    `--out would replace ${quote(out)}, which this command reads${other}. Choose another file.`,
  );
}

function filesOf({ given, content, origins, discovered, container, graph }: App): string[] {
  return [
    ...given,
    ...content.files,
    ...[...origins, ...discovered].map(({ file }) => file),
    // A module that exports a container may have loaded it from files.
    ...(container ? graph.nodes.flatMap((node) => locationOf(node)?.file ?? []) : []),
  ];
}

/** The same for every name of a file. A device such as /dev/null has nothing to lose, and has none. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    if (!stats.isFile()) return undefined;
    // Some file systems don't number their files.
    return stats.ino ? `${stats.dev}:${stats.ino}` : realPath(resolve(path));
  } catch {
    return undefined;
  }
}
