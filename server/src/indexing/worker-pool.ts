import type { UnitFacts } from '../facts/facts';
import type { Workspace } from '../project/workspace';
import type { SourceChange } from '../units/analyser';
import { FactReader, type SharedObjects } from './fact-stream';
import type { FromWorker, WorkerEvents, WorkerLink } from './worker-protocol';

/** Enough that a worker does not run dry while this thread is busy with a unit of its own. */
const UNITS_IN_FLIGHT = 3;

interface Worker {
  readonly link: WorkerLink;
  readonly reader: FactReader;
  /** Its unfinished units, each with the workspace's clock when it was sent. */
  readonly sentAt: Map<string, number>;
  predefined: string | undefined;
  hasAnswered: boolean;
}

export interface PoolEvents {
  /** `facts` is undefined when the worker failed at the unit. */
  finished(path: string, facts: UnitFacts | undefined, sentAt: number): void;
}

/** Workers that mirror a workspace's sources and index its units. */
export class WorkerPool {
  private readonly workers = new Set<Worker>();
  /** A unit goes back to the worker that still holds its declarations. */
  private readonly homes = new Map<string, Worker>();
  /** False once a worker has failed to start, as the next one would too. */
  canGrow = true;

  constructor(
    private readonly workspace: Workspace,
    private readonly shared: SharedObjects,
    private readonly events: PoolEvents,
  ) {}

  get size(): number {
    return this.workers.size;
  }

  get isBusy(): boolean {
    return [...this.workers].some(({ sentAt }) => sentAt.size > 0);
  }

  isWorkingOn(path: string): boolean {
    return this.homes.get(path)?.sentAt.has(path) ?? false;
  }

  add(start: (events: WorkerEvents) => WorkerLink): void {
    let link: WorkerLink;
    try {
      link = start({ message: (message) => this.receive(worker, message), died: (cause) => this.bury(worker, cause) });
    } catch (error) {
      return this.stopGrowing(error);
    }
    const reader = new FactReader(this.shared);
    const worker: Worker = { link, reader, sentAt: new Map(), predefined: undefined, hasAnswered: false };
    const { files, sources } = this.workspace;
    link.send({ kind: 'files', paths: files.paths });
    for (const path of sources.openPaths) link.send({ kind: 'text', path, text: sources.textOf(path) });
    this.workers.add(worker);
  }

  broadcast(change: SourceChange): void {
    for (const { link } of this.workers) link.send(change);
  }

  /** Takes units from the end of `queue` until every worker has enough. */
  feed(queue: string[]): void {
    for (const worker of this.workers) {
      while (queue.length > 0 && worker.sentAt.size < Math.min(UNITS_IN_FLIGHT, queue.length)) {
        const own =
          this.homes.size > 0 && this.workers.size > 1
            ? queue.findLastIndex((path) => (this.homes.get(path) ?? worker) === worker)
            : -1;
        this.dispatch(worker, queue.splice(own, 1)[0], false);
      }
    }
  }

  stop(): void {
    for (const { link } of this.workers) link.stop();
    this.workers.clear();
    this.homes.clear();
  }

  private dispatch(worker: Worker, path: string, restart: boolean): void {
    const { predefined, ...flags } = this.workspace.build.flagsFor(path);
    worker.link.send({
      kind: 'index',
      path,
      flags: predefined === worker.predefined ? flags : { ...flags, predefined },
      restart,
      expectsEdits: this.workspace.analyser.expectsEdits,
    });
    worker.link.setBusy(true);
    worker.predefined = predefined;
    worker.sentAt.set(path, this.workspace.clock);
    this.homes.set(path, worker);
  }

  private receive(worker: Worker, { path, packed }: FromWorker): void {
    const sentAt = worker.sentAt.get(path);
    if (sentAt === undefined || !this.workers.has(worker)) return;
    worker.hasAnswered = true;
    if (packed) worker.reader.receive(packed);
    const facts = packed && worker.reader.factsOf(packed);
    if (packed && !facts) return this.dispatch(worker, path, true);
    worker.sentAt.delete(path);
    worker.link.setBusy(worker.sentAt.size > 0);
    this.events.finished(path, facts, sentAt);
  }

  private stopGrowing(cause: unknown): void {
    if (this.canGrow) console.error(`opaq: a worker did not start, so indexing goes on without: ${String(cause)}`);
    this.canGrow = false;
  }

  private bury(worker: Worker, cause: unknown): void {
    if (!this.workers.delete(worker)) return;
    if (!worker.hasAnswered) this.stopGrowing(cause);
    const lost = [...worker.sentAt];
    worker.sentAt.clear();
    for (const [path, sentAt] of lost) this.events.finished(path, undefined, sentAt);
  }
}
