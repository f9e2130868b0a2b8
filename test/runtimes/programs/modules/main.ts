// Loads the file first and pool.ts afterwards, and tells whether everyone got the same class.
import { loadContainer } from 'classwright/config';

const container = await loadContainer<any>(new URL('services.yaml', import.meta.url));
const repo = container.resolve('repo');
const { Pool } = await import('./pool.ts');

console.log(`repo.ts has the file's Pool: ${repo.knowsItsPool()}`);
console.log(`the app has the file's Pool: ${repo.pool instanceof Pool}`);
