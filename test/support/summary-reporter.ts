import type { Reporter, TestModule, Vitest } from 'vitest/node';

/** Ends the run with one plain line, and fails it when a test was skipped in CI. */
export default class SummaryReporter implements Reporter {
  private summary: string | undefined;

  onInit(vitest: Vitest) {
    // Printing on close puts the line after the default reporter's summary.
    vitest.onClose(() => {
      if (this.summary) console.log(this.summary);
    });
  }

  onTestRunEnd(modules: readonly TestModule[], unhandledErrors: readonly unknown[]) {
    const tests = (state: 'passed' | 'failed' | 'skipped') => modules.flatMap((m) => [...m.children.allTests(state)]);
    const brokenSuites = modules
      .flatMap((module) => [module, ...module.children.allSuites()])
      .filter((suite) => suite.errors().length > 0);
    const forbiddenSkips = process.env.CI ? tests('skipped') : [];
    for (const test of forbiddenSkips) console.error(`Skipped, which CI does not allow: ${test.fullName}`);
    const failed = tests('failed').length + brokenSuites.length + unhandledErrors.length + forbiddenSkips.length;
    if (failed > 0) process.exitCode = 1;
    this.summary = `${tests('passed').length} passed, ${failed} failed`;
  }
}
