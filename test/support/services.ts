import { factory } from 'classwright';

/** Singletons that note each thing that is done to them. `steps` adds what a step then does, or leaves it out. */
export function services() {
  const log = [];
  const service = (name, { deps, lifetime = 'singleton', build, ...steps } = {}) => {
    const hook = (step) =>
      steps[step] === false
        ? undefined
        : (instance) => (log.push(`${step} ${name}`), steps[step]?.(instance));
    const make = (...args) => {
      log.push(`build ${name}`);
      const instance = { name, args };
      return build ? build(...args).then(() => instance) : instance;
    };
    const hooks = lifetime === 'singleton' && { start: hook('start'), stop: hook('stop') };
    return factory(make, { deps, lifetime, dispose: hook('close'), ...hooks });
  };
  /** What has been noted since the last call. */
  const news = () => log.splice(0);
  return { service, news };
}

export const never = () => new Promise(() => {});
