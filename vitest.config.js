import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const shared = {
  globalSetup: 'test/support/postgres-setup.ts',
  // Tests start real servers and tools, so the limits only catch a hang.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 60_000 } },
  // A worker loads each module once for all its files. A test must therefore undo what it changes in its process,
  // and cannot mock a module.
  isolate: false,
  restoreMocks: true,
  unstubEnvs: true,
  unstubGlobals: true,
};

export default defineConfig({
  test: {
    // Vitest would leave one core unused, which on a machine with two is half.
    maxWorkers: availableParallelism(),
    projects: [
      { test: { name: 'product', include: ['test/**/*.test.ts'], ...shared } },
      { test: { name: 'conformance', include: ['conformance/**/*.test.ts'], ...shared } },
    ],
  },
});
