// `npm run test:releases`. These tests need git's history, so `npm test` leaves them out.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/releases/*.test.ts'],
    globalSetup: 'test/releases/support/build-releases.ts',
    // RELEASES_RUNS may ask for a search of any length.
    testTimeout: 0,
  },
});
