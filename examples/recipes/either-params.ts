// A class that takes either one set of params or another, and never a mix.
import { createContainer, provide } from 'classwright';
import { z } from 'zod';

const Address = z.strictObject({ host: z.string(), port: z.int().default(5432) });
const FromUrl = z.strictObject({ url: z.url() }).transform(({ url }) => {
  const { hostname, port } = new URL(url);
  return Address.parse({ host: hostname, port: port ? Number(port) : undefined });
});

// The schema turns both sets into one, so the class has one constructor and no optional fields.
class Endpoint {
  constructor(readonly address: z.output<typeof Address>) {}
}

const container = createContainer(
  {
    endpoint: provide(Endpoint, {
      schema: z.union([Address, FromUrl], 'Give either "url", or "host" and "port"'),
    }),
  },
  { strict: true },
);

console.log(container.resolve('endpoint', { host: 'db.example' }).address);
console.log(container.resolve('endpoint', { url: 'postgres://db.example:6543' }).address);
console.log(
  container.validate('endpoint', { url: 'postgres://db.example', host: 'other.example' })[0]?.message,
);
