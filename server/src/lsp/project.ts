import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import type { Connection } from 'vscode-languageserver';
import { reportFault } from '../base/faults';
import { looksLikeCpp } from '../environment/language';
import { userCache } from '../host/cache-store';
import { HUGE_PROJECT, machineThreads } from '../host/threads';
import { limitHeapGrowth, makeRoomForEdits } from '../host/v8-flags';
import { Indexer } from '../indexing/indexer';
import { runInSlices } from '../indexing/slices';
import type { Workspace } from '../project/workspace';
import { findingsIn, stepsToPrepareReview } from '../rules/findings';
import type { Documents } from './documents';
import type { LastReview, Review } from './last-review';
import type { Problems } from './problems';
import { IndexingProgress } from './progress';

/** A re-index that ends within this time is waited for, so that findings do not vanish and come back. */
const PATIENCE_MS = 150;
const UNITS_WITHIN_PATIENCE = 20;
/** What makes edits to a header quick is freed after this long without a change. */
const REST_AFTER_MS = 5 * 60_000;
/** The editor's open files arrive just after start-up, and go first. */
const START_DELAY_MS = 10;

/** Closed files are reviewed in a pause as long as their last review took, within these limits. */
const REVIEW_PAUSE_MS = { least: 200, most: 2000 };
/** Findings are not written to the cache between keystrokes. */
const SAVING_PAUSE_MS = 1000;

/** Keeps one workspace indexed between requests, open files first, and publishes its findings. */
export class Project {
  private readonly indexer: Indexer;
  private readonly progress: IndexingProgress;
  private readonly waiting: (() => void)[] = [];
  private reviewMs = 0;
  /** Rises with each change; work for an earlier value gives way. */
  private generation = 0;
  private readonly isHuge: boolean;
  private wasEverComplete = false;
  private hasSavedReview = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly workspace: Workspace,
    connection: Connection,
    private readonly documents: Documents,
    private readonly problems: Problems,
    private readonly lastReview: LastReview | undefined,
  ) {
    this.isHuge = workspace.staleCount > HUGE_PROJECT;
    // Each collection sets the size of the next, so even the first must be under a limit.
    limitHeapGrowth('launch', this.isHuge);
    this.progress = new IndexingProgress(connection);
    this.indexer = new Indexer(workspace, {
      ...machineThreads('server', this.isHuge),
      cache: userCache(),
      onProgress: (done, total) => this.progress.report(done, total),
    });
  }

  /** Whether a file is open here, and is C. */
  serves(path: string): boolean {
    const text = this.documents.get(path)?.getText();
    return text !== undefined && this.workspace.sources.isOpen(path) && !looksLikeCpp(path, text);
  }

  /** Call after any change to the workspace. */
  changed(): void {
    const generation = ++this.generation;
    if (this.wasEverComplete) makeRoomForEdits();
    const update = (): void =>
      void this.update(() => this.generation === generation).catch((error) => reportFault('indexing', error));
    clearTimeout(this.timer);
    if (generation === 1) this.timer = setTimeout(update, START_DELAY_MS);
    else setImmediate(update);
  }

  /** Resolves when the index is next complete, or the project ends. */
  nextPause(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  dispose(): void {
    this.generation++;
    clearTimeout(this.timer);
    this.indexer.stop();
    this.pause();
  }

  private async update(isLatest: () => boolean): Promise<void> {
    const { workspace } = this;
    const openPaths = workspace.sources.openPaths.filter((path) => this.serves(path));
    if (!this.wasEverComplete && isLatest()) this.progress.begin();
    await runInSlices(workspace.stepsOverCommentEdits(), isLatest);
    for (const path of openPaths) await runInSlices(workspace.stepsToIndexFile(path), isLatest);
    limitHeapGrowth('server', this.isHuge);
    if (!isLatest()) return;
    if (!workspace.isComplete) {
      const publishEarly = (): void => {
        for (const path of openPaths)
          this.problems.showOpen(path, this.lastReview?.findingsIn(path) ?? findingsIn(workspace, path));
        this.progress.begin();
      };
      if (workspace.staleCount > UNITS_WITHIN_PATIENCE) publishEarly();
      else this.timer = setTimeout(publishEarly, PATIENCE_MS);
      await nextTurn();
      await this.indexer.complete();
      // The tables that a review builds need the memory that indexing held.
      if (!this.wasEverComplete) this.rest();
      const ownPaths = openPaths.filter((path) => workspace.isOwnFile(path));
      if (!this.wasEverComplete) await runInSlices(stepsToPrepareReview(workspace, ownPaths), isLatest);
      if (!isLatest()) return;
      clearTimeout(this.timer);
    }
    const open = new Map(openPaths.map((path) => [path, findingsIn(workspace, path)]));
    for (const [path, findings] of open) this.problems.showOpen(path, findings);
    this.lastReview?.forget();
    this.pause();
    this.wasEverComplete = true;
    // A closed file that is read from here on is likely to be read again. Very many would only push each other out.
    workspace.analyser.expectsEdits = !this.isHuge;
    this.timer = setTimeout(() => this.idle(), PATIENCE_MS).unref();
    const closed = await this.reviewClosedFiles(isLatest);
    if (closed) await this.saveReview(new Map([...closed, ...open]), isLatest);
  }

  private pause(): void {
    this.progress.end();
    for (const resume of this.waiting.splice(0)) resume();
  }

  private async reviewClosedFiles(isLatest: () => boolean): Promise<Review | undefined> {
    const { least, most } = REVIEW_PAUSE_MS;
    await delay(Math.min(most, Math.max(least, this.reviewMs)), undefined, { ref: false });
    const start = performance.now();
    const review = await runInSlices(
      this.problems.stepsToShowClosed(this.workspace, (path) => this.serves(path)),
      isLatest,
    );
    if (isLatest()) this.reviewMs = performance.now() - start;
    return review;
  }

  private async saveReview(review: Review, isLatest: () => boolean): Promise<void> {
    if (this.hasSavedReview) await delay(SAVING_PAUSE_MS, undefined, { ref: false });
    if (this.lastReview) await runInSlices(this.lastReview.stepsToSave(this.workspace, review), isLatest);
    this.hasSavedReview ||= isLatest();
  }

  private idle(): void {
    void this.indexer.save();
    this.timer = setTimeout(() => this.rest(), REST_AFTER_MS).unref();
  }

  private rest(): void {
    this.indexer.rest();
    this.workspace.rest();
  }
}
