import { ContainerError } from 'classwright';
import { loadServices } from './services.js';

try {
  const container = await loadServices();
  await container.start();
  // Launchers such as npm may deliver one signal twice, so the listeners stay.
  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));

  for (const { user, token } of container.resolve('accounts').issued) {
    console.log(`export ${user.name.toUpperCase()}_TOKEN=${token}  # ${user.role} at ${user.tenant}`);
  }
  console.log(`Listening on ${container.resolve('server').app.listeningOrigin}`);

  await signalled;
  console.log('Finishing the running requests');
  await container.dispose({ signal: AbortSignal.timeout(Number(process.env.GRACE_MS || 20_000)) });
  console.log('Stopped');
} catch (error) {
  console.error(error instanceof ContainerError ? error.message : error);
  process.exitCode = 1;
}
