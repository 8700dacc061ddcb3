import { availableParallelism, constants, setPriority } from 'node:os';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import type { Observer } from '../facts/observe';
import type { IndexerOptions } from '../indexing/indexer';
import type { FromWorker, ToWorker, WorkerEvents, WorkerLink } from '../indexing/worker-protocol';
import { workerSide } from '../indexing/worker-side';
import { loadParser } from '../syntax/parser';
import { DiskHost } from './disk';
import { bundledParserBinaries } from './parser-binaries';
import { letYoungGenerationGrow } from './v8-flags';

/** Each thread reads the common headers for itself, so more than this gain little and cost memory. */
const MAX_WORKERS = 5;

/** A project with more units than this needs its memory watched. */
export const HUGE_PROJECT = 1000;

const READY = 'ready';
/** A worker starts in a fraction of a second. One that has not by now never will. */
const START_LIMIT_MS = 20_000;

/**
 * A worker warms up its own copy of the code and the headers, which less source than this does not repay. V8's compiler
 * and collector keep a second core busy for each thread, so without spare cores that takes much more.
 */
const WORK_PER_WORKER = { command: 2_000_000, server: 10_000_000, withoutSpareCores: 20_000_000 };
/** A huge project's facts fit in memory only as workers send them, without repeats. Less than this is done sooner here. */
const WORK_PER_WORKER_IF_HUGE = 100_000;

interface WorkerData {
  /** The main thread answers requests meanwhile, and should not wait for a core. */
  readonly givesWay: boolean;
}

/** The threads of this machine. `OPAQ_THREADS` overrides the number of cores. */
export function machineThreads(
  user: 'command' | 'server',
  isHuge: boolean,
): Omit<IndexerOptions, 'cache' | 'onProgress'> {
  const asked = Math.floor(Number(process.env.OPAQ_THREADS));
  const others = asked >= 1 ? asked - 1 : Math.min(availableParallelism() - 1, MAX_WORKERS);
  const isHugeServer = isHuge && user === 'server';
  const usualWork = WORK_PER_WORKER[availableParallelism() >= 4 ? user : 'withoutSpareCores'];
  return {
    startWorker: (events) => startWorker(events, { givesWay: user === 'server' }),
    maxWorkers: Math.max(others, isHugeServer ? 1 : 0),
    workPerWorker: isHugeServer ? WORK_PER_WORKER_IF_HUGE : asked > 1 ? 1 : usualWork,
    sharesWork: !isHuge,
  };
}

function startWorker(events: WorkerEvents, data: WorkerData): WorkerLink {
  // The flag holds for all threads, and a new one starts with the least.
  letYoungGenerationGrow(true);
  const worker = new Worker(__filename, { workerData: data });
  const deadline = setTimeout(() => void worker.terminate(), START_LIMIT_MS).unref();
  worker.on('message', (message: FromWorker | typeof READY) =>
    message === READY ? clearTimeout(deadline) : events.message(message),
  );
  worker.on('error', (error) => events.died(error));
  worker.on('exit', (status) => {
    clearTimeout(deadline);
    events.died(`it ended with status ${status}`);
  });
  worker.unref();
  return {
    send: (message) => worker.postMessage(message),
    setBusy: (isBusy) => void (isBusy ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}

function lowerPriority(): void {
  try {
    setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It is lower still, and may not be raised.
  }
}

/** The bundle runs this instead of a command when it is started as a worker. */
export async function serveAsWorker(observer: Observer): Promise<void> {
  await loadParser(bundledParserBinaries());
  const { givesWay } = workerData as WorkerData;
  // Only on Linux does each thread have a priority of its own.
  if (givesWay && process.platform === 'linux') lowerPriority();
  const handle = workerSide(new DiskHost(), observer);
  parentPort?.on('message', (message: ToWorker) => {
    const reply = handle(message);
    if (reply) parentPort?.postMessage(reply);
  });
  parentPort?.postMessage(READY);
}
