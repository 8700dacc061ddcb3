import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  DidChangeWatchedFilesNotification,
  LSPErrorCodes,
  type RequestMessage,
  TextDocumentSyncKind,
  TextDocuments,
  createConnection,
  type Connection,
  type InitializeResult,
} from 'vscode-languageserver/node';
import { version } from '../../../package.json';
import { bundledParserBinaries } from '../host/parser-binaries';
import { loadParser } from '../syntax/parser';
import { CODE_ACTION_CAPABILITIES, answerCodeActions } from './code-actions';
import { answerLayoutRequests, layoutRefresher } from './layout-requests';
import { Session } from './session';

export function serve(): void {
  const connection = createConnection(process.stdin, process.stdout, {
    // Requests are short, so one that has not started is all there is to cancel.
    connectionStrategy: {
      cancelUndispatched: (message) => ({
        jsonrpc: message.jsonrpc,
        id: (message as RequestMessage).id,
        error: { code: LSPErrorCodes.RequestCancelled, message: 'cancelled' },
      }),
    },
  });
  connection.onInitialize(async (params): Promise<InitializeResult> => {
    await loadParser(bundledParserBinaries());
    const session = new Session(connection, params);
    followEditor(connection, session, layoutRefresher(connection, params));
    answerLayoutRequests(connection, session, params);
    answerCodeActions(connection, session);
    return {
      serverInfo: { name: 'opaq', version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
        hoverProvider: true,
        inlayHintProvider: true,
        ...CODE_ACTION_CAPABILITIES,
      },
    };
  });
  connection.listen();
}

function followEditor(connection: Connection, session: Session, afterChange: () => void): void {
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
  connection.onInitialized(() => {
    if (session.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      // Any file can be included, and a deleted folder is reported by its own name only.
      void connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*' }] });
    }
    if (session.capabilities.workspace?.workspaceFolders) {
      connection.workspace.onDidChangeWorkspaceFolders(change((event) => session.foldersChanged(event)));
    }
    session.onReload = afterChange;
    session.start();
  });
}
