import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8';

const NEWEST_TESTED_NODE = 24;

/** V8 can be built to abort on a flag that is set late, so we tune only the builds that the tests run on. */
export const isTunable = !process.versions.electron && parseInt(process.versions.node) <= NEWEST_TESTED_NODE;

/**
 * A run lasts seconds, so by default V8's optimising compilers cost as much time as the analysis, on cores that
 * indexing needs. These make them do less.
 */
export function preferQuickStart(): void {
  setFlagsFromString('--max-inlined-bytecode-size=50');
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=150');
  setFlagsFromString('--no-turbo-loop-peeling');
  // Headers' tokens live long and others don't, so V8's guess about their lifetime is wrong half the time.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // The parser sees too little text to repay its optimising.
  setFlagsFromString('--no-wasm-dynamic-tiering');
  setFlagsFromString('--no-wasm-tier-up');
}

/** Below this, collecting more often would cost a command time and save little. */
const SMALL_HEAP_BYTES = 80 * 1024 * 1024;

/**
 * A server stays for hours beside an editor, so it spends more time on collecting than a command does. At its launch
 * the heap is far from its peak, and the user waits for the open files.
 */
const HEAP_GROWTH_PERCENT = { launch: 100, command: 60, server: 20, huge: 10 };

let growthPercent = Infinity;

/** V8 would let a heap grow to four times what is alive in it. A command calls this now and then while indexing. */
export function limitHeapGrowth(user: 'launch' | 'command' | 'server', isHugeProject: boolean): void {
  if (!isTunable) return;
  const percent = HEAP_GROWTH_PERCENT[isHugeProject ? 'huge' : user];
  if (percent >= growthPercent) return;
  if (user === 'command' && !isHugeProject && getHeapStatistics().used_heap_size <= SMALL_HEAP_BYTES) return;
  setFlagsFromString(`--heap-growing-percent=${(growthPercent = percent)}`);
}

/** V8 doubles it as objects survive, to 32 MB on Node 20 and 128 MB on Node 24. Start-up leaves it at a few. */
export function letYoungGenerationGrow(isAllowed: boolean): void {
  if (isTunable) setFlagsFromString(`--semi-space-growth-factor=${isAllowed ? 2 : 1}`);
}

const YOUNG_BYTES_FOR_EDITS = 32 * 1024 * 1024;

/** V8 shrinks an idle young generation to 1 MB, and an edit would then fill it dozens of times. Call at each edit. */
export function makeRoomForEdits(): void {
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  letYoungGenerationGrow((young?.space_size ?? 0) < YOUNG_BYTES_FOR_EDITS);
}

/** Node refuses to start with a flag that its V8 does not know. */
const NEWEST_CHECKED_V8 = 14;

/** Options for Node that keep a server's heap as small where it can't tune itself, as in Electron. */
export function heapOptions({ v8 }: Pick<NodeJS.ProcessVersions, 'v8'>): string[] {
  const growth = parseInt(v8) <= NEWEST_CHECKED_V8 ? [`--heap-growing-percent=${HEAP_GROWTH_PERCENT.server}`] : [];
  return ['--max-semi-space-size=8', ...growth];
}
