import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  DidChangeWatchedFilesNotification,
  MarkupKind,
  TextDocumentSyncKind,
  TextDocuments,
  createConnection,
  type Connection,
  type InitializeResult,
} from 'vscode-languageserver/node';
import { version } from '../../../package.json';
import { bundledParserBinaries } from '../host/parser-binaries';
import { hoverAt } from '../hover/hover';
import { loadParser } from '../syntax/parser';
import { fromPosition, toRange } from './documents';
import { Session } from './session';

export function serve(): void {
  const connection = createConnection(process.stdin, process.stdout);
  connection.onInitialize(async (params): Promise<InitializeResult> => {
    await loadParser(bundledParserBinaries());
    const session = new Session(connection, params);
    followEditor(connection, session);
    answerRequests(connection, session);
    return {
      serverInfo: { name: 'opaq', version },
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental },
        hoverProvider: true,
      },
    };
  });
  connection.listen();
}

function followEditor(connection: Connection, session: Session): void {
  const documents = new TextDocuments(TextDocument);
  documents.onDidChangeContent(({ document }) => session.documentChanged(document));
  documents.onDidClose(({ document }) => session.documentClosed(document));
  documents.listen(connection);
  connection.onDidChangeWatchedFiles(({ changes }) => session.filesChanged(changes));
  connection.onDidChangeConfiguration(({ settings }) =>
    session.settingsChanged((settings as { opaq?: unknown } | null)?.opaq),
  );
  connection.onInitialized(() => {
    if (session.capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      // Any file can be included, and a deleted folder is reported by its own name only.
      void connection.client.register(DidChangeWatchedFilesNotification.type, { watchers: [{ globPattern: '**/*' }] });
    }
    session.start();
  });
}

function answerRequests(connection: Connection, session: Session): void {
  connection.onHover(({ textDocument, position }) => {
    const file = session.served(textDocument.uri);
    const hover = file && hoverAt(file.workspace, file.path, fromPosition(position));
    return hover
      ? { contents: { kind: MarkupKind.Markdown, value: hover.markdown }, range: toRange(hover.place) }
      : null;
  });
}
