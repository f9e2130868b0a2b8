import { ContainerError } from 'classwright';
import { discoverPlugins, loadContainer } from 'classwright/config';

try {
  const container = await loadContainer(process.argv[2] ?? 'services.yaml', {
    plugins: await discoverPlugins(),
  });
  console.log(await container.resolve('notes').keep('todo.txt', 'Water the plants'));
  await container.dispose();
} catch (error) {
  if (!(error instanceof ContainerError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
