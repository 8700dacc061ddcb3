import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import SummaryReporter from './test/support/summary-reporter';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build-first.ts',
    setupFiles: 'test/support/yield-between-tests.ts',
    // The default leaves one core idle, which halves the speed on a machine with two.
    maxWorkers: Math.min(8, availableParallelism()),
    minWorkers: 1,
    reporters: ['default', new SummaryReporter()],
    // Tests run compilers and editors; these limits catch hangs and measure nothing.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
