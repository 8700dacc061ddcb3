import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  DidChangeWatchedFilesNotification,
  TextDocumentSyncKind,
  TextDocuments,
  type Connection,
  type ServerCapabilities,
} from 'vscode-languageserver';
import { version } from '../../../package.json';
import { bundledParserBinaries } from '../host/parser-binaries';
import { letYoungGenerationGrow } from '../host/v8-flags';
import { loadParser } from '../syntax/parser';
import { answerCodeActions } from './code-actions';
import { answerHovers } from './hovers';
import { answerInlayHints, answerViews } from './layout-requests';
import { listen } from './lifecycle';
import { answerOverviews } from './overview-requests';
import { ENCODINGS_NOTIFICATION } from './protocol';
import { Refresher } from './refresher';
import { Session } from './session';

/** Sets up its handlers, and gives the capabilities that announce them. */
type Feature = (connection: Connection, session: Session) => ServerCapabilities;

const FEATURES: readonly Feature[] = [answerHovers, answerInlayHints, answerViews, answerOverviews, answerCodeActions];

export function serve(): void {
  letYoungGenerationGrow(false);
  listen(async (connection, params) => {
    await loadParser(bundledParserBinaries());
    const session = new Session(connection, params);
    const refresher = new Refresher(connection, session);
    const capabilities = followEditor(connection, session, () => refresher.changed());
    for (const feature of FEATURES) Object.assign(capabilities, feature(connection, session));
    return {
      result: { serverInfo: { name: 'opaq', version }, capabilities },
      stop() {
        refresher.stop();
        session.stop();
      },
    };
  });
}

function followEditor(connection: Connection, session: Session, afterChange: () => void): ServerCapabilities {
  const change =
    <Event>(apply: (event: Event) => void) =>
    (event: Event): void => {
      apply(event);
      afterChange();
    };
  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(change(({ document }) => session.documentChanged(document)));
  documents.onDidClose(change(({ document }) => session.documentClosed(document)));
  documents.onDidSave(change(({ document }) => session.documentSaved(document)));
  documents.listen(connection);
  connection.onDidChangeWatchedFiles(change(({ changes }) => session.filesChanged(changes)));
  connection.onDidChangeConfiguration(
    change(({ settings }) => session.settingsChanged((settings as { opaq?: unknown } | null)?.opaq)),
  );
  connection.onNotification(ENCODINGS_NOTIFICATION, (params?: { fileEncodings?: unknown }) =>
    session.fileEncodingsChanged(params?.fileEncodings),
  );
  connection.onInitialized(() => {
    if (session.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      // Any file can be included, and a deleted folder is reported by its own name only.
      connection.client
        .register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*' }] })
        .catch((error) => connection.console.warn(`The editor will not report changes on disk: ${String(error)}`));
    }
    if (session.capabilities.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(change((event) => session.foldersChanged(event)));
    }
    session.onReload = afterChange;
    session.start();
  });
  return {
    textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
  };
}
