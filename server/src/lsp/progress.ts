import type { Connection, WorkDoneProgressServerReporter } from 'vscode-languageserver';

const REPORT_EVERY_MS = 100;

/** The indexing's entry in the editor's status bar, through `$/progress`. */
export class IndexingProgress {
  private reporter: Promise<WorkDoneProgressServerReporter | undefined> | undefined;
  private reportedAt = 0;

  constructor(private readonly connection: Connection) {}

  begin(): void {
    this.reporter ??= this.connection.window.createWorkDoneProgress().then(
      (reporter) => {
        reporter.begin('Opaq: indexing', 0);
        return reporter;
      },
      () => undefined,
    );
  }

  report(done: number, total: number): void {
    if (performance.now() - this.reportedAt < REPORT_EVERY_MS) return;
    this.reportedAt = performance.now();
    void this.reporter?.then((reporter) => reporter?.report(Math.floor((100 * done) / total), `${done}/${total}`));
  }

  end(): void {
    void this.reporter?.then((reporter) => reporter?.done());
    this.reporter = undefined;
  }
}
