import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These need SeaweedFS or OpenSearch, which are slow to start. */
const SERVICE_TESTS = 'test/**/*.service.test.ts';

/** These run the manual's examples, and a whole second build, in processes of their own. */
const END_TO_END_TESTS = ['test/docs/examples.test.ts', 'test/thresholds/same-results.test.ts'];

const SLOW_FILES =
  /\.service\.test|test\/(http\/web\/browser|docs\/examples|store\/events\/planner\/(queries|text))/;

/** Without an earlier run's times Vitest goes by size, and a short but slow file would run last, beside idle cores. */
class SlowFilesFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW_FILES.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

const shared = {
  globalSetup: 'test/support/postgres-setup.ts',
  // Tests start real servers and tools, so the limits only catch a hang.
  testTimeout: 180_000,
  hookTimeout: 180_000,
  expect: { poll: { timeout: 60_000 } },
  // A worker loads each module once for all its files. A test must therefore undo what it changes in its process,
  // and must unload the modules in order to mock one.
  isolate: false,
  restoreMocks: true,
  unstubEnvs: true,
  unstubGlobals: true,
  // Every core has a worker, so collect garbage seldom and on the worker's own thread.
  execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32', '--single-threaded-gc'],
};

export default defineConfig({
  test: {
    // Vitest would leave one core unused, which on a machine with two is half.
    maxWorkers: availableParallelism(),
    sequence: { sequencer: SlowFilesFirst },
    projects: [
      {
        test: {
          name: 'product',
          include: ['test/**/*.test.ts'],
          exclude: [SERVICE_TESTS, ...END_TO_END_TESTS],
          ...shared,
        },
      },
      { test: { name: 'end-to-end', include: END_TO_END_TESTS, ...shared } },
      { test: { name: 'services', include: [SERVICE_TESTS], ...shared } },
      { test: { name: 'conformance', include: ['conformance/**/*.test.ts'], ...shared } },
    ],
  },
});
