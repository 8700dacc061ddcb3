import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 8;

/** Runs `steps` to their end, letting requests in every few milliseconds, for as long as the work `isWanted`. */
export async function runInSlices(steps: Iterator<void>, isWanted: () => boolean = () => true): Promise<void> {
  let sliceStart = performance.now();
  while (isWanted() && !steps.next().done) {
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await nextTurn();
    sliceStart = performance.now();
  }
  steps.return?.();
}
