// A plugin host. Each tenant gets a child container with its own plugins, and only two stay open.
import { all, createContainer, definePlugin, factory, flyweight, input, provide, value } from 'classwright';
import { z } from 'zod';

class Log {
  write(line: string): void {
    console.log(line);
  }
}

class Blog {
  constructor(
    private readonly log: Log,
    private readonly tenant: string,
    private readonly filters: ((text: string) => string)[],
  ) {
    log.write(`Opened ${tenant}`);
  }
  post(text: string): void {
    this.log.write(`${this.tenant}: ${this.filters.reduce((result, filter) => filter(result), text)}`);
  }
  close(): void {
    this.log.write(`Closed ${this.tenant}`);
  }
}

const shout = definePlugin({
  name: 'shout',
  provides: { upperCase: value((text: string) => text.toUpperCase(), { tags: ['filter'] }) },
});
const cheer = definePlugin({
  name: 'cheer',
  provides: { exclaim: value((text: string) => `${text}!`, { tags: ['filter'] }) },
});

const Tenant = z.enum(['acme', 'globex', 'initech']);
const installed = { acme: [shout], globex: [shout, cheer], initech: [cheer] };

const shared = createContainer({ log: provide(Log, { lifetime: 'singleton' }) }, { strict: true });

function openSite(tenant: z.output<typeof Tenant>) {
  const blog = provide(Blog, {
    deps: ['log', 'name', all('filter')],
    lifetime: 'singleton',
    dispose: 'close',
  });
  return shared.extend({ name: value(tenant), blog }, { plugins: installed[tenant] });
}

// A child that leaves the cache is disposed, once the last scope that uses it has closed.
const host = shared.extend({
  tenant: input(Tenant),
  site: factory(openSite, { schema: Tenant, paramsFrom: 'tenant', lifetime: flyweight({ max: 2 }) }),
});

for (const tenant of ['acme', 'globex', 'acme', 'initech'] as const) {
  const request = host.createScope({ tenant });
  request.resolve('site').resolve('blog').post('hello');
  await request.dispose();
}
await shared.dispose();
