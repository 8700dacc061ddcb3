import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 8;

/** Runs `steps` to their result, letting requests in every few milliseconds, for as long as the work `isWanted`. */
export async function runInSlices<Result>(
  steps: Iterator<void, Result | undefined>,
  isWanted: () => boolean = () => true,
): Promise<Result | undefined> {
  let sliceStart = performance.now();
  while (isWanted()) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - sliceStart < SLICE_MS) continue;
    await nextTurn();
    sliceStart = performance.now();
  }
  steps.return?.();
  return undefined;
}
