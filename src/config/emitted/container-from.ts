// What an emitted module's default export calls.
import type { Container, ContainerOptions } from '../../container/api.js';
import { isObject } from '../../params/fields.js';
import { assemble } from '../entries/assemble.js';
import { mistakesInOptions, open, refuseCall } from '../entries/open.js';
import { withoutWaiting } from '../params/waitable.js';
import { Problems } from '../parsing/problems.js';
import { Variables, type Environment } from '../variables/variables.js';
import { contentOf, unmarked, type Emitted } from './content.js';

/**
 * Expands the variables of an emitted file, checks it, and returns its container. Every problem is reported
 * at once, as one `INVALID_CONFIG`.
 *
 * @example
 * export default (env: object) => containerFrom<Services>(file, env);
 */
export function containerFrom<Services>(
  emitted: Emitted,
  env: object,
  options: ContainerOptions & { readonly registry?: object | undefined } = {},
): Container<Services> {
  refuseCall('an emitted module', [
    ...(isObject(env) ? [] : ['needs an object of variables, such as process.env, for its first argument.']),
    ...mistakesInOptions(options, []),
  ]);
  const variables = new Variables(env as Environment, new Problems());
  const plugins = [...(options.plugins ?? []), ...(emitted.discovered ?? []).map(unmarked)];
  const assembled = withoutWaiting(
    assemble(contentOf(emitted, variables), { ...options, plugins }, variables),
  );
  return open(assembled, emitted.files, options);
}
