import { setFlagsFromString } from 'node:v8';

/**
 * A run lasts seconds, so by default V8's optimising compilers cost as much time as the analysis, on cores that
 * indexing needs. These make them do less, and let the young generation reach its full size at once.
 */
export function preferQuickStart(): void {
  setFlagsFromString('--max-inlined-bytecode-size=50');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
  setFlagsFromString('--wasm-tiering-budget=5000000');
  setFlagsFromString('--semi-space-growth-factor=16');
}

/** For runs of minutes: V8 would let a heap grow to four times what is alive in it. */
export function preferLongRun(): void {
  setFlagsFromString('--heap-growing-percent=25');
}
