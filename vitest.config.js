import { defineConfig } from 'vitest/config';

// Tests start real servers and tools, so the limits only catch a hang.
const limits = { testTimeout: 180_000, hookTimeout: 180_000 };
const shared = { ...limits, globalSetup: 'test/support/postgres-setup.ts' };

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'product', include: ['test/**/*.test.ts'], ...shared } },
      { extends: true, test: { name: 'conformance', include: ['conformance/**/*.test.ts'], ...shared } },
    ],
  },
});
