import {
  FileChangeType,
  type ClientCapabilities,
  type Connection,
  type FileEvent,
  type InitializeParams,
  type WorkspaceFoldersChangeEvent,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { isObject } from '../config/json';
import { isInside } from '../environment/paths';
import { DiskHost } from '../host/disk';
import type { DiskChange, Workspace } from '../project/workspace';
import { Documents } from './documents';
import { Folder } from './folder';
import { homeAt, homeOfLooseFile, type Home } from './loose-files';
import type { Project } from './project';
import { Uris } from './uris';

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
  /** Called when a folder has loaded its settings and build again. */
  onReload: () => void = () => {};
  /** The encodings in which the editor may open a C file. */
  fileEncodings: readonly string[] = ['utf8'];
  /** The commands of its own that the client lets a link call. */
  readonly clientCommands: readonly unknown[];
  private readonly disk = new DiskHost();
  private readonly uris = new Uris(this.disk);
  /** By root: the workspace's folders, and those of open files outside them. */
  private readonly folders = new Map<string, Folder>();
  private readonly owners = new Map<string, Folder>();
  private readonly isTrusted: boolean;
  private editorSettings: Record<string, unknown>;

  constructor(
    private readonly connection: Connection,
    { capabilities, workspaceFolders, rootUri, initializationOptions }: InitializeParams,
  ) {
    const options = isObject(initializationOptions) ? initializationOptions : {};
    this.capabilities = capabilities;
    this.documents = new Documents(this.uris);
    this.clientCommands = Array.isArray(options.commands) ? options.commands : [];
    this.fileEncodingsChanged(options.fileEncodings);
    this.isTrusted = options.trusted !== false;
    this.editorSettings = isObject(options.settings) ? options.settings : {};
    const uris = workspaceFolders?.length ? workspaceFolders.map(({ uri }) => uri) : [rootUri];
    for (const uri of uris) if (uri) this.uris.addFolder(uri);
  }

  start(): void {
    for (const root of this.uris.roots) this.folderAt(homeAt(root));
  }

  stop(): void {
    for (const folder of this.folders.values()) folder.dispose();
    this.folders.clear();
  }

  /** Undefined for a document that is not open or not C. */
  served(uri: string): ServedFile | undefined {
    const path = this.documents.pathOf(uri);
    const project = this.owners.get(path)?.project;
    return project?.serves(path) ? { path, workspace: project.workspace } : undefined;
  }

  /** The workspace's folders; in a window without any, those of its open files. */
  get rootUris(): string[] {
    const roots = this.uris.roots.length > 0 ? this.uris.roots : [...this.folders.keys()];
    return roots.map((root) => this.uris.uriOf(root));
  }

  /** By the URI of its root or of a file, open or not. */
  projectAt(uri: string): Project | undefined {
    const path = this.documents.pathOf(uri);
    return (this.owners.get(path) ?? this.folders.get(this.uris.folderOf(uri)) ?? this.folderAround(path))?.project;
  }

  /** Waits until the index of a URI's project is complete, through any reload. */
  async indexed(uri: string): Promise<Workspace | undefined> {
    for (let project = this.projectAt(uri); project; project = this.projectAt(uri)) {
      if (project.workspace.isComplete) return project.workspace;
      await project.nextPause();
    }
    return undefined;
  }

  documentChanged(document: TextDocument): void {
    if (document.uri.startsWith('untitled:') && document.languageId !== 'c') return;
    const path = this.documents.pathOf(document.uri);
    this.documents.set(path, document);
    const owner = this.owners.get(path) ?? this.adopt(path);
    for (const folder of this.folders.values()) {
      if (folder === owner || isInside(folder.root, path) || folder.uses(path))
        folder.setText(path, document.getText());
    }
  }

  documentClosed({ uri }: TextDocument): void {
    const path = this.documents.pathOf(uri);
    if (this.documents.get(path)?.uri !== uri) return;
    this.documents.set(path, undefined);
    this.owners.get(path)?.closed(path);
    this.owners.delete(path);
    for (const folder of this.folders.values())
      if (folder.workspace.sources.isOpen(path)) folder.setText(path, undefined);
    this.dropUnusedFolders();
  }

  /** For editors that report no changes on disk, this is the only sign of a new file. */
  documentSaved({ uri }: TextDocument): void {
    const path = this.documents.pathOf(uri);
    if (this.owners.get(path)?.workspace.files.has(path) === false)
      this.filesChanged([{ uri, type: FileChangeType.Created }]);
  }

  filesChanged(events: readonly FileEvent[]): void {
    if (events.some(({ type }) => type !== FileChangeType.Changed)) this.disk.forget();
    const changes = events.map(({ uri, type }) => ({ path: this.documents.pathOf(uri), kind: CHANGE_KINDS[type] }));
    for (const folder of this.folders.values()) folder.diskChanged(changes);
  }

  /** An editor also tells of changes that leave the `opaq` section out, or as it was. */
  settingsChanged(settings: unknown): void {
    if (!isObject(settings) || JSON.stringify(settings) === JSON.stringify(this.editorSettings)) return;
    this.editorSettings = settings;
    for (const folder of this.folders.values()) folder.reload();
  }

  fileEncodingsChanged(encodings: unknown): void {
    if (Array.isArray(encodings) && encodings.length > 0) this.fileEncodings = encodings.map(String);
  }

  foldersChanged({ added, removed }: WorkspaceFoldersChangeEvent): void {
    const open = this.documents.paths.flatMap((path) => this.documents.get(path) ?? []);
    for (const document of open) this.documentClosed(document);
    this.disk.forget();
    for (const { uri } of removed) this.uris.removeFolder(uri);
    for (const { uri } of added) this.uris.addFolder(uri);
    this.dropUnusedFolders();
    this.start();
    for (const document of open) this.documentChanged(document);
  }

  /** The innermost workspace folder around the file, else a project that includes it, else one of its own. */
  private adopt(path: string): Folder {
    const owner =
      this.folderAround(path) ??
      [...this.folders.values()].find((folder) => folder.uses(path)) ??
      this.looseFolder(path);
    this.owners.set(path, owner);
    return owner;
  }

  private folderAround(path: string): Folder | undefined {
    const [root] = this.uris.roots.filter((folder) => isInside(folder, path)).sort((a, b) => b.length - a.length);
    return this.folders.get(root);
  }

  private looseFolder(path: string): Folder {
    this.disk.forget();
    return this.folderAt(homeOfLooseFile(this.disk, path));
  }

  private folderAt({ root, host, isSystem }: Home): Folder {
    const folder =
      this.folders.get(root) ??
      new Folder(root, host, {
        connection: this.connection,
        documents: this.documents,
        editorSettings: () => ({ ...this.settingsFor(root), ...(isSystem && { exclude: ['*'] }) }),
        clientCommands: this.clientCommands,
        ownerOf: (path) => this.owners.get(path),
        folderAround: (path) => this.folderAround(path),
        reloaded: () => this.onReload(),
      });
    this.folders.set(root, folder);
    return folder;
  }

  private dropUnusedFolders(): void {
    const inUse = new Set([...this.uris.roots, ...[...this.owners.values()].map(({ root }) => root)]);
    for (const [root, folder] of this.folders) {
      if (inUse.has(root)) continue;
      folder.dispose();
      this.folders.delete(root);
    }
  }

  /** `folders` maps a folder's URI to the settings that replace the shared ones there. It can't allow a compiler. */
  private settingsFor(root: string): object {
    const { folders, ...shared } = this.editorSettings;
    const own = Object.entries(isObject(folders) ? folders : {}).find(([uri]) => this.uris.folderOf(uri) === root)?.[1];
    const allowedCompilers = this.isTrusted ? shared.allowedCompilers : undefined;
    return { ...(isObject(own) ? own : shared), allowedCompilers: allowedCompilers ?? null };
  }
}
