import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { cover1: fileURLToPath(new URL('shared/index.ts', import.meta.url)) } },
  test: {
    include: ['test/**/*.test.ts'],
    // These need a browser, the reference folder or the registry, and have npm scripts of their own.
    exclude: ['test/browser/**', 'test/reference/**', 'test/install/**'],
    setupFiles: ['test/support/setup.ts'],
    maxWorkers: '100%',
    testTimeout: 180_000,
    hookTimeout: 120_000,
    env: { AWS_EC2_METADATA_DISABLED: 'true' },
  },
});
