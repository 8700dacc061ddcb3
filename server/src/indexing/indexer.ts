import type { UnitFacts } from '../facts/facts';
import type { Workspace } from '../project/workspace';
import { SharedObjects } from './fact-stream';
import { IndexCache, type CacheStore } from './index-cache';
import { giveWay, runInSlices } from './slices';
import { WorkerPool } from './worker-pool';
import type { WorkerEvents, WorkerLink } from './worker-protocol';

export interface IndexerOptions {
  readonly cache?: CacheStore;
  readonly startWorker: (events: WorkerEvents) => WorkerLink;
  readonly maxWorkers: number;
  /** The characters of source that make a worker worth its start-up. */
  readonly workPerWorker: number;
  /** Whether this thread goes on indexing beside the workers. */
  readonly sharesWork: boolean;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Brings a workspace's index up to date from the cache, on workers and on this thread. */
export class Indexer {
  private readonly pool: WorkerPool;
  private cache: IndexCache | undefined;
  private queue: string[] = [];
  /** Units that a worker failed at. This thread tries them, and so gets the error. */
  private readonly failed: string[] = [];
  private running: Promise<void> | undefined;
  private wake: () => void = () => {};
  private isRestored = false;
  private isStopped = false;
  private done = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly options: IndexerOptions,
  ) {
    const shared = new SharedObjects();
    this.pool = new WorkerPool(workspace, shared, { finished: (...result) => this.finished(...result) });
    this.cache = options.cache && new IndexCache(workspace, options.cache, shared);
    workspace.onChange = (change) => this.pool.broadcast(change);
  }

  /** Resolves once the index is complete, however many changes come meanwhile. */
  complete(): Promise<void> {
    this.wake();
    return (this.running ??= this.run().finally(() => (this.running = undefined)));
  }

  /** Writes the cache, the first time that it is called on a complete index. */
  async save(): Promise<void> {
    const { cache } = this;
    if (!cache || !this.workspace.isComplete) return;
    this.cache = undefined;
    await runInSlices(cache.save());
  }

  /** Frees the workers' memory. They start again when needed. */
  rest(): void {
    if (!this.pool.isBusy) this.pool.stop();
  }

  stop(): void {
    this.isStopped = true;
    this.pool.stop();
    this.wake();
  }

  private async run(): Promise<void> {
    this.done = 0;
    if (!this.isRestored) await this.restore();
    while (!this.isStopped && !this.workspace.isComplete) {
      if (this.queue.length === 0) {
        await runInSlices(this.workspace.stepsOverCommentEdits(), () => !this.isStopped);
        if (!this.isStopped) this.refill();
      }
      this.pool.feed(this.queue);
      const own =
        this.failed.pop() ?? (this.options.sharesWork || this.pool.size === 0 ? this.queue.shift() : undefined);
      if (own !== undefined && this.workspace.isStale(own)) await this.indexHere(own);
      await (own === undefined && this.pool.isBusy ? new Promise<void>((resolve) => (this.wake = resolve)) : giveWay());
    }
  }

  /** It gives up at a change, and the unit then comes round again. */
  private async indexHere(path: string): Promise<void> {
    const { workspace } = this;
    const { clock } = workspace;
    await runInSlices(workspace.stepsToIndex(path), () => !this.isStopped && workspace.clock === clock);
    if (!workspace.isStale(path)) this.progress();
  }

  private async restore(): Promise<void> {
    this.isRestored = true;
    if (this.cache) await runInSlices(this.cache.restore(), () => !this.isStopped);
  }

  private refill(): void {
    const { maxWorkers, workPerWorker, startWorker } = this.options;
    this.queue = this.workspace.staleUnits.filter(
      (path) => !this.pool.isWorkingOn(path) && !this.failed.includes(path),
    );
    let work = 0;
    for (const path of this.queue) {
      if (this.pool.size >= maxWorkers || !this.pool.canGrow) break;
      work += (this.workspace.host.sizeOf?.(path) ?? 0) + COST_OF_A_UNIT;
      if (work >= workPerWorker * (this.pool.size + 1)) this.pool.add(startWorker);
    }
  }

  private finished(path: string, facts: UnitFacts | undefined, sentAt: number): void {
    if (facts === undefined) this.failed.push(path);
    else if (this.workspace.accept(facts, sentAt)) this.progress();
    this.wake();
  }

  private progress(): void {
    this.done++;
    this.options.onProgress?.(this.done, this.done + this.workspace.staleCount);
  }
}

/** Going through a unit's headers, even shared ones, takes about as long as this many characters of its own. */
const COST_OF_A_UNIT = 5000;
