import type { Connection, WorkDoneProgressServerReporter } from 'vscode-languageserver';
import { looksLikeCpp } from '../config/language';
import type { Workspace } from '../project/workspace';
import { findingsIn } from '../rules/findings';
import { toDiagnostic } from './diagnostics';
import type { Documents } from './documents';

/** A re-index that ends within this time is waited for, so that findings do not vanish and come back. */
const PATIENCE_MS = 150;

/** Keeps one workspace indexed between requests, and publishes the findings of its open files. */
export class Project {
  private isScheduled = false;
  private isDisposed = false;
  private changedAt = 0;
  private hasUnpublishedChange = false;
  private progress: Promise<WorkDoneProgressServerReporter> | undefined;
  private readonly published = new Map<string, string>();

  constructor(
    readonly workspace: Workspace,
    private readonly connection: Connection,
    private readonly documents: Documents,
  ) {}

  /** Whether a file is open here, and is C. */
  serves(path: string): boolean {
    const text = this.documents.get(path)?.getText();
    return text !== undefined && this.workspace.sources.isOpen(path) && !looksLikeCpp(path, text);
  }

  /** Call after any change to the workspace. */
  changed(): void {
    this.changedAt = performance.now();
    this.hasUnpublishedChange = true;
    this.schedule();
  }

  closed(path: string, uri: string): void {
    if (this.published.delete(path)) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  dispose(): void {
    this.isDisposed = true;
    this.endProgress();
  }

  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    setImmediate(() => {
      this.isScheduled = false;
      if (!this.isDisposed) this.step();
    });
  }

  private step(): void {
    const { workspace } = this;
    const openPaths = workspace.sources.openPaths.filter((path) => this.serves(path));
    if (this.hasUnpublishedChange) for (const path of openPaths) workspace.indexFile(path);
    const stale = workspace.staleUnits;
    const isOverdue = performance.now() - this.changedAt > PATIENCE_MS;
    if (stale.length === 0 || (isOverdue && this.hasUnpublishedChange)) {
      this.hasUnpublishedChange = false;
      for (const path of openPaths) this.publish(path);
    }
    if (stale.length === 0) return this.endProgress();
    if (isOverdue || workspace.index.unitPaths.length === 0) this.reportProgress(stale.length);
    workspace.indexUnit(stale[0]);
    this.schedule();
  }

  private publish(path: string): void {
    const document = this.documents.get(path);
    if (document === undefined) return;
    const { uri, version } = document;
    const diagnostics = findingsIn(this.workspace, path).map((finding) => toDiagnostic(finding, this.documents));
    const signature = JSON.stringify([version, diagnostics]);
    if (this.published.get(path) === signature) return;
    this.published.set(path, signature);
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }

  private reportProgress(left: number): void {
    this.progress ??= this.connection.window.createWorkDoneProgress().then((reporter) => {
      reporter.begin('Opaq: indexing');
      return reporter;
    });
    void this.progress.then((reporter) => reporter.report(`${left} files left`));
  }

  private endProgress(): void {
    void this.progress?.then((reporter) => reporter.done());
    this.progress = undefined;
  }
}
