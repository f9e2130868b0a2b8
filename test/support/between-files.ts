// Test files share a process, and the modules that they import. Only this module runs again for each file, so a hook
// at the top of any other support module would serve just the first file that imports it.
import { afterAll, vi } from 'vitest';
import { AMBIENT } from '../../src/context/ambient.js';
import { removeTemporaryFolders } from './temporary.js';

afterAll(() => {
  removeTemporaryFolders();
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
  // `runInScope` leaves its storage on the global object. The next file must test the core without one.
  globalThis[AMBIENT]?.disable();
  delete globalThis[AMBIENT];
});
