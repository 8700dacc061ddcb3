import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 8;
/** The protocol's library reads, decodes and handles a message in separate turns of the event loop. */
const TURNS_FOR_A_REQUEST = 4;

/** Lets a request that has arrived be answered. */
export async function giveWay(): Promise<void> {
  for (let turn = 0; turn < TURNS_FOR_A_REQUEST; turn++) await nextTurn();
}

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
    await giveWay();
    sliceStart = performance.now();
  }
  steps.return?.();
  return undefined;
}
