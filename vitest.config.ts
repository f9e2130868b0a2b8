import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^classwright$/, replacement: source('index.ts') },
      { find: /^classwright\/(config|decorators)$/, replacement: source('$1/index.ts') },
      { find: /^classwright\/(express|fastify|hono)$/, replacement: source('http/$1.ts') },
    ],
  },
  test: { include: ['test/**/*.test.ts'], testTimeout: 60_000 },
});
