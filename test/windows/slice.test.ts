import { expect, test } from 'vitest';
import { hasOtherNodes } from '../support/runtimes';
import { runOnWindows } from './wine';

// `npm run test:windows` runs much more.
test.runIf(hasOtherNodes)(
  'the main job, paths and writing hold on Windows',
  async () => {
    const files = ['test/windows/main-job.windows.ts', 'test/windows/files.windows.ts', 'test/host/write.test.ts'];
    const { status, output } = await runOnWindows(files);
    expect(output).toMatch(/^On win32: [1-9]\d+ pass, 0 fail/m);
    expect(status).toBe(0);
  },
  300_000,
);
