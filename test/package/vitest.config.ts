// `npm run test:package`. These tests install from the registry, so `npm test` leaves them out.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/package/installed/*.test.ts'],
    globalSetup: ['test/package/installed/pack.ts'],
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
