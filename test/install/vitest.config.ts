import { defineConfig } from 'vitest/config';

/** Installs the package as its users do, which needs the npm registry. */
export default defineConfig({
  test: { include: ['test/install/**/*.test.ts'], testTimeout: 300_000, hookTimeout: 60_000 },
});
