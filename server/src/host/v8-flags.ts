import { setFlagsFromString } from 'node:v8';

/**
 * A run lasts seconds, so by default V8's optimising compilers cost as much time as the analysis, on cores that
 * indexing needs. These make them do less, and let the young generation reach its full size at once.
 */
export function preferQuickStart(): void {
  setFlagsFromString('--no-turbo-inlining');
  setFlagsFromString('--wasm-tiering-budget=200000000');
  setFlagsFromString('--semi-space-growth-factor=16');
}

/** For runs of minutes: full optimisation pays, and V8 would let a heap grow to four times what is alive in it. */
export function preferLongRun(): void {
  setFlagsFromString('--turbo-inlining');
  setFlagsFromString('--heap-growing-percent=30');
}
