// The text of an emitted module, and of the declarations beside a JavaScript one.
import { resolve } from 'node:path';
import { writePlaces } from '../../config/emitted/places.js';
import type { Origin } from '../../config/loading/load-graph.js';
import { importModule } from '../../config/modules/import-module.js';
import { realPath } from '../../config/modules/project.js';
import { isObject } from '../../params/fields.js';
import type { App } from '../app.js';
import { servicesType } from '../types/entries.js';
import { literal, pathBetween, ModuleText } from '../types/module-text.js';
import { DataWriter, list } from './data.js';
import { layOut, wrap, type Code, type Part } from './layout.js';
import { isTypeScript, mayBeCommonJs, specifiersFrom } from './specifiers.js';

const ABOUT = '/** Reads the variables from `env`, checks the wiring, and returns a new container. */';

/** @returns the text of each file to write, by its path */
export async function moduleFiles(app: App, out: string): Promise<Map<string, string>> {
  const real = realPath(resolve(out));
  const output = new ModuleText(real, 'emit', specifiersFrom(real));
  const data = await dataOf(app, output);
  if (isTypeScript(out)) {
    const entry = `${ABOUT}\n${signature(output)} {\n  return containerFrom<Services>(file, env, options);\n}`;
    return new Map([[out, output.around(`${data}\n\n${entry}\n\n${servicesType(app, output)}`)]]);
  }
  const entry = `${ABOUT}\nexport default function createServices(env, options) {\n  return containerFrom(file, env, options);\n}`;
  const types = new ModuleText(real, 'emit');
  return new Map([
    [out, output.around(`${data}\n\n${entry}`)],
    [
      out.replace(/\.(m?)js$/, '.d.$1ts'),
      types.around(`${ABOUT}\n${signature(types)};\n\n${servicesType(app, types)}`),
    ],
  ]);
}

function signature(output: ModuleText): string {
  return [
    'export default function createServices(',
    '  env: object,',
    `  options?: ${output.library('ContainerOptions')} & { readonly registry?: object | undefined },`,
    `): ${output.library('Container', 'Services')}`,
  ].join('\n');
}

async function dataOf(app: App, output: ModuleText): Promise<string> {
  const { content, discovered, registries } = app;
  const writer = new DataWriter(app, output, await indirectExports(app));
  const parts: Part[] = [];
  const addList = (name: string, items: readonly Code[]): void =>
    void (items.length && parts.push([`${name}: `, list(items)]));

  addList(
    'discovered',
    discovered.map((origin) => writer.exportAt(origin)),
  );
  if (content.strict) parts.push(['strict: ', writer.value(content.strict)]);
  addList(
    'plugins',
    content.plugins.map((plugin) => writer.value(plugin)),
  );
  parts.push(['services: ', writer.entries(content.entries)]);
  addList(
    'registries',
    registries.map((origin) => writer.exportAt(origin)),
  );

  const files = content.files.map((file) =>
    pathBetween(output.file, realPath(resolve(file))).replace(/^\.\//, ''),
  );
  output.importFrom('classwright/emitted', ['containerFrom', ...writer.marks]);
  return [
    'const file = {',
    ...parts.map(([label, code]) => `  ${label}${layOut(code, '  ', label.length + 1)},`),
    '',
    '  // Where each value above stands in the files, for messages.',
    `  files: ${layOut(list(files.map(literal)), '  ', 8)},`,
    `  places: \`\n${wrap(writePlaces(writer.places, content.files), '    ')}\`,`,
    '};',
  ].join('\n');
}

/** The loader also finds an export among the fields of the default one. */
async function indirectExports(app: App): Promise<(origin: Origin) => boolean> {
  const mains = new Map<string, unknown>();
  const files = new Set([...app.origins, ...app.discovered].map(({ file }) => file));
  for (const file of files) mains.set(file, (await importModule(file)).get('default')?.());
  return (origin) => {
    const main = mains.get(origin.file);
    return mayBeCommonJs(origin) || (isObject(main) && Object.hasOwn(main, origin.exportName));
  };
}
