import { DiagnosticSeverity, MessageType, Range, type Connection, type Diagnostic } from 'vscode-languageserver';
import { recordError } from '../abi/read-record';
import { ConfigError, DEFAULT_SETTINGS, loadSettings, type Settings } from '../config/settings';
import type { Host } from '../environment/host';
import { isAbsolute, isInside } from '../environment/paths';
import { isBuildOutput } from '../host/disk';
import { pollFiles, pollFolder } from '../host/poll';
import { Witness } from '../host/witness';
import { Workspace, type DiskChange } from '../project/workspace';
import { observeWithRules } from '../rules/observe';
import { RULES } from '../rules/registry';
import type { DiagnosticContext } from './diagnostics';
import { LastReview } from './last-review';
import { showMessage } from './messages';
import { Problems } from './problems';
import { Project } from './project';

/** A build tool writes its files in bursts. */
const RELOAD_DELAY_MS = 200;
/** How long loading waits for the editor's open files, if the cache can answer for them. */
const LOAD_DELAY_MS = 20;

export interface FolderContext extends DiagnosticContext {
  readonly connection: Connection;
  editorSettings(): object;
  ownerOf(path: string): Folder | undefined;
  /** The innermost of the workspace's folders. */
  folderAround(path: string): Folder | undefined;
  reloaded(): void;
}

/** One root with its own settings and build, which it loads again when they change. */
export class Folder {
  private loaded: Project | undefined;
  private lastReview: LastReview | undefined;
  private readonly openPaths = new Set<string>();
  private readonly problems: Problems;
  private lastGoodSettings: Settings | undefined;
  /** The file on which a mistake is marked. */
  private faultyFile: string | undefined;
  private shown = new Set<string>();
  private pollStoppers: (() => void)[] = [];
  private pendingLoad: NodeJS.Timeout | undefined;

  constructor(
    readonly root: string,
    private readonly host: Host,
    private readonly context: FolderContext,
  ) {
    const covers = (path: string): boolean => context.folderAround(path) === this && !context.documents.get(path);
    this.problems = new Problems(context.connection, context, covers);
    this.startReview();
    if (this.lastReview?.confirm()) this.pendingLoad = setTimeout(() => this.project, LOAD_DELAY_MS);
    else this.loaded = this.load();
  }

  get project(): Project {
    return (this.loaded ??= this.load());
  }

  get workspace(): Workspace {
    return this.project.workspace;
  }

  /** Whether the project reads a file, wherever that lies. */
  uses(path: string): boolean {
    return this.workspace.index.isRead(path) || this.workspace.sources.isOpen(path);
  }

  /** Undefined when the editor closes the file. */
  setText(path: string, text: string | undefined): void {
    if (text === undefined) this.openPaths.delete(path);
    else this.openPaths.add(path);
    this.lastReview?.setText(path, text);
    this.showLastReview();
    if (!this.loaded) return;
    this.workspace.setText(path, text);
    this.project.changed();
    if (text !== undefined) this.showBuildProblems(path);
  }

  closed(path: string): void {
    this.problems.closed(this.workspace, path);
  }

  diskChanged(changes: readonly DiskChange[]): void {
    const isRelevant = (path: string): boolean =>
      this.uses(path) || (isInside(this.root, path) && !isBuildOutput(path));
    const relevant = changes.filter(({ path }) => isRelevant(path));
    if (relevant.length === 0) return;
    this.lastReview?.forget();
    if (relevant.some(({ path }) => this.workspace.build.isConfigFile(path))) return this.reloadSoon();
    this.workspace.diskChanged(relevant);
    this.project.changed();
  }

  reload(): void {
    this.unload();
    this.host.forget();
    this.startReview();
    this.loaded = this.load();
    this.context.reloaded();
  }

  dispose(): void {
    this.unload();
    this.problems.clear();
  }

  private unload(): void {
    clearTimeout(this.pendingLoad);
    for (const stop of this.pollStoppers) stop();
    this.loaded?.dispose();
    this.mark(undefined);
  }

  private reloadSoon(): void {
    clearTimeout(this.pendingLoad);
    this.pendingLoad = setTimeout(() => this.reload(), RELOAD_DELAY_MS);
  }

  private startReview(): void {
    if (!(this.host instanceof Witness)) return;
    this.host.startAfresh();
    this.lastReview = new LastReview(this.host, this.root, this.context.editorSettings());
  }

  private showLastReview(): void {
    for (const path of this.openPaths) {
      const findings = this.lastReview?.findingsIn(path);
      if (findings && this.context.ownerOf(path) === this) this.problems.showOpen(path, findings);
    }
  }

  private load(): Project {
    const { connection, documents, ownerOf } = this.context;
    const { settings, error } = this.readSettings();
    const workspace = new Workspace(this.host, this.root, settings, observeWithRules);
    for (const path of this.openPaths) {
      workspace.setText(path, documents.get(path)?.getText());
      workspace.build.flagsFor(path);
    }
    const errors = [error, recordError(workspace)].filter((one) => one !== undefined);
    const problems = [...errors.map(({ message }) => message), ...workspace.build.problems];
    // What still holds is not said again, but what was mended and comes back is.
    this.shown = new Set(problems.filter((problem) => this.shown.has(problem)));
    for (const problem of problems) this.show(problem);
    this.mark(error ?? workspace.build.error ?? recordError(workspace));
    // Not every editor reports changes on disk, none does outside its folders, and a watcher takes time to start.
    const { build } = workspace;
    this.pollStoppers = [
      pollFiles(
        () => build.configFiles,
        () => this.reloadSoon(),
      ),
      pollFolder(this.root, (added) => added.some((path) => build.isConfigFile(path)) && this.reloadSoon()),
    ];
    const project = new Project(
      workspace,
      connection,
      documents.only((path) => ownerOf(path) === this),
      this.problems,
      this.lastReview,
    );
    project.changed();
    return project;
  }

  /** A half-edited settings file leaves the last good settings in force. */
  private readSettings(): { settings: Settings; error?: ConfigError } {
    try {
      this.lastGoodSettings = loadSettings(this.host, this.root, {
        editor: this.context.editorSettings(),
        rules: RULES,
      });
      return { settings: this.lastGoodSettings };
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      return { settings: this.lastGoodSettings ?? DEFAULT_SETTINGS, error };
    }
  }

  /** Some problems appear only once a file's command is read. */
  private showBuildProblems(path: string): void {
    const { build } = this.workspace;
    build.flagsFor(path);
    for (const problem of build.problems) this.show(problem);
  }

  private show(problem: string): void {
    if (this.shown.has(problem)) return;
    this.shown.add(problem);
    showMessage(this.context.connection, MessageType.Warning, problem);
  }

  private mark(error: ConfigError | undefined): void {
    if (this.faultyFile !== undefined) this.publish(this.faultyFile, []);
    this.faultyFile = error?.line !== undefined && isAbsolute(error.file) ? error.file : undefined;
    if (error?.line === undefined || this.faultyFile === undefined) return;
    this.problems.withdraw(this.faultyFile);
    const range = Range.create(error.line - 1, 0, error.line, 0);
    this.publish(this.faultyFile, [
      { range, severity: DiagnosticSeverity.Error, source: 'opaq', message: error.cause },
    ]);
  }

  private publish(path: string, diagnostics: Diagnostic[]): void {
    void this.context.connection.sendDiagnostics({ uri: this.context.documents.uriOf(path), diagnostics });
  }
}
