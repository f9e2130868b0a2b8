import { vi } from 'vitest';

// Bluebird generates code as it loads, unless it sees a `navigator`. One engine forbids that.
vi.stubGlobal('navigator', {});
export const { default: Bluebird } = await import('bluebird');
vi.unstubAllGlobals();
