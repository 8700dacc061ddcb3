import type { ClientCapabilities, Connection, FileEvent, InitializeParams } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { ConfigError, DEFAULT_SETTINGS, loadSettings, type Settings } from '../config/settings';
import { DiskHost } from '../host/disk';
import { normalisePath } from '../project/paths';
import { Workspace, type DiskChange } from '../project/workspace';
import { RULES } from '../rules/registry';
import { Documents } from './documents';
import { Project } from './project';

const CHANGE_KINDS: Readonly<Record<FileEvent['type'], DiskChange['kind']>> = {
  1: 'created',
  2: 'changed',
  3: 'deleted',
};

export interface ServedFile {
  readonly path: string;
  readonly workspace: Workspace;
}

/** What the server knows of one editor: its folders, settings and open documents. */
export class Session {
  readonly documents: Documents;
  readonly capabilities: ClientCapabilities;
  private readonly host = new DiskHost();
  private readonly root: string;
  private editorSettings: unknown;
  private project: Project;

  constructor(
    private readonly connection: Connection,
    { capabilities, workspaceFolders, rootUri, initializationOptions }: InitializeParams,
  ) {
    this.capabilities = capabilities;
    this.documents = new Documents(this.host);
    const uri = workspaceFolders?.[0]?.uri ?? rootUri;
    const folder = uri ? this.documents.pathOf(uri) : normalisePath(process.cwd());
    this.root = this.host.findDirectory(folder) ?? folder;
    this.editorSettings = (initializationOptions as { settings?: unknown } | undefined)?.settings;
    this.project = this.load();
  }

  start(): void {
    this.project.changed();
  }

  /** Undefined for a document that is not open or not C. */
  served(uri: string): ServedFile | undefined {
    const path = this.documents.pathOf(uri);
    return this.project.serves(path) ? { path, workspace: this.project.workspace } : undefined;
  }

  documentChanged(document: TextDocument): void {
    const path = this.documents.pathOf(document.uri);
    this.documents.set(path, document);
    this.project.workspace.setText(path, document.getText());
    this.project.changed();
  }

  documentClosed({ uri }: TextDocument): void {
    const path = this.documents.pathOf(uri);
    this.documents.set(path, undefined);
    this.project.workspace.setText(path, undefined);
    this.project.closed(path, uri);
    this.project.changed();
  }

  filesChanged(events: readonly FileEvent[]): void {
    const changes = events.map(({ uri, type }) => ({ path: this.documents.pathOf(uri), kind: CHANGE_KINDS[type] }));
    const { workspace } = this.project;
    if (changes.some(({ path }) => workspace.build.isConfigFile(path))) return this.reload();
    workspace.diskChanged(changes);
    this.project.changed();
  }

  settingsChanged(settings: unknown): void {
    this.editorSettings = settings;
    this.reload();
  }

  private reload(): void {
    this.project.dispose();
    this.host.forget();
    this.project = this.load();
    this.project.changed();
  }

  private load(): Project {
    const workspace = new Workspace(this.host, this.root, this.settings());
    for (const path of this.documents.paths) workspace.setText(path, this.documents.get(path)?.getText());
    return new Project(workspace, this.connection, this.documents);
  }

  private settings(): Settings {
    try {
      return loadSettings(this.host, this.root, { editor: this.editorSettings, rules: RULES });
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      this.connection.window.showErrorMessage(`Opaq: ${error.message}`);
      return DEFAULT_SETTINGS;
    }
  }
}
