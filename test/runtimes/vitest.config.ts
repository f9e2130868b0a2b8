// The programs on Bun, Deno and workerd. run.mjs installs those, and builds the package.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/runtimes/*.test.ts'], testTimeout: 60_000, hookTimeout: 30_000 },
});
