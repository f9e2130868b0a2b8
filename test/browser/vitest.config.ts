// `npm run test:browser`, after a build. These tests need Chromium, so `npm test` leaves them out.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/browser/*.test.ts'], testTimeout: 120_000, hookTimeout: 180_000 },
});
