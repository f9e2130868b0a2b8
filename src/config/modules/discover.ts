// Finds and imports the plugins that a project's dependencies offer in their `package.json`.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Plugin } from '../../definitions/types/forms.js';
import { quote, report } from '../../errors/wording.js';
import { fieldOf } from '../../params/fields.js';
import type { Element } from '../parsing/element.js';
import { Problems, toProblem } from '../parsing/problems.js';
import { FileText } from '../parsing/file-text.js';
import { ImportRule } from './import-rule.js';
import { Modules, type Origin } from './modules.js';
import { installedAt } from './packages.js';
import { isFile, projectOf, readManifest, realPath } from './project.js';
import { isPath, pathFrom, withSlashes } from './specifier.js';

/** The plugins of a project's dependencies, with where each came from, so that types can name them. */
export async function findPlugins(folder: string | URL): Promise<{ plugin: Plugin; origin: Origin }[]> {
  const problems = new Problems();
  const modules = new Modules(new ImportRule(undefined), (text) => text, problems);
  const offers: Element[] = [];
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      problems.refused(error, () => undefined);
    }
  };

  attempt(() => {
    const start = realPath(resolve(pathFrom(folder) ?? String(folder)));
    if (!existsSync(start)) return problems.invalid(`the folder ${quote(start)} was not found.`, undefined);
    const { root, dependencies } = projectOf(start);
    for (const name of [...dependencies].sort()) {
      // Optional and development dependencies may well be absent.
      const home = installedAt(name, root);
      if (home && isFile(join(home, 'package.json'))) attempt(() => offers.push(...offerOf(home, problems)));
    }
  });
  for (const offer of offers) modules.request(offer);
  await modules.importAll();

  const plugins = offers.flatMap((offer) => modules.plugin(offer) ?? []);
  if (problems.faults.length) throw report('INVALID_CONFIG', 'the plugins', problems.faults.map(toProblem));
  return plugins.map((plugin) => ({
    plugin: plugin as unknown as Plugin,
    origin: modules.origins.get(plugin)!,
  }));
}

function offerOf(home: string, problems: Problems): Element[] {
  const { manifest, text } = readManifest(home);
  const named = fieldOf(manifest.classwright, 'plugin');
  if (named === undefined) return [];
  const file = join(home, 'package.json');
  const offset = Math.max(text.search(/"classwright"\s*:\s*\{/), 0);
  const fileText = new FileText(file, file, text);
  if (typeof named === 'string') {
    return [{ fileText, offset, value: isPath(withSlashes(named)) ? named : `./${named}`, isExport: true }];
  }
  problems.invalid(`"classwright.plugin" is ${quote(named)}, but must be a path.`, fileText.locate(offset));
  return [];
}
