import { ContainerError } from 'classwright';
import { buildApp } from './app.js';
import { drainer } from './drain.js';
import { loadServices } from './services.js';

const GRACE_MS = 20_000;

async function main(): Promise<void> {
  const container = await loadServices();
  await container.start();

  const app = buildApp(container, {
    logger: { level: 'warn' },
    // On close, Fastify answers new requests with 503, runs `preClose`, then drops the connections left.
    forceCloseConnections: true,
    // This bounds `preClose` too.
    pluginTimeout: 2 * GRACE_MS,
  });
  app.addHook('preClose', drainer(app.server, GRACE_MS));
  app.addHook('onClose', () => container.dispose());

  const url = await app.listen({
    host: process.env.HOST || '127.0.0.1',
    port: Number(process.env.PORT || 3000),
  });

  // Launchers such as npm may deliver one signal twice, so a repeat must not kill the process.
  let stopping: Promise<void> | undefined;
  const stop = async (): Promise<void> => {
    console.log('Finishing the running requests');
    await app.close();
    console.log('Stopped');
  };
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => (stopping ??= stop().catch(fail)));

  for (const { user, token } of container.resolve('accounts').issued) {
    console.log(`export ${user.name.toUpperCase()}_TOKEN=${token}  # ${user.role} at ${user.tenant}`);
  }
  console.log(`Listening on ${url}`);
}

function fail(error: unknown): void {
  console.error(error instanceof ContainerError ? error.message : error);
  process.exitCode = 1;
}

await main().catch(fail);
