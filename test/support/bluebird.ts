import { createRequire } from 'node:module';
import { vi } from 'vitest';

// Bluebird generates code as it loads, unless it sees a `navigator`. One engine forbids that.
vi.stubGlobal('navigator', {});
export const Bluebird = createRequire(import.meta.url)('bluebird');
vi.unstubAllGlobals();
