import * as vscode from 'vscode';
import { DidChangeConfigurationNotification, LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { SHOW_LAYOUT_COMMAND } from '../../server/src/lsp/protocol';
import { chosenSettings } from './settings';

/** VS Code opens `.h` files as C++, so the server gets both languages and decides which files are C. */
export const documentSelector = ['c', 'cpp'].flatMap((language) =>
  ['file', 'untitled'].map((scheme) => ({ language, scheme })),
);

export function createClient(context: vscode.ExtensionContext): LanguageClient {
  const client = new LanguageClient(
    'opaq',
    'Opaq',
    // The stdio transport adds `--stdio`, and a module runs on the editor's own Node.
    { module: context.asAbsolutePath('dist/opaq.js'), args: ['lsp'], transport: TransportKind.stdio },
    {
      documentSelector,
      markdown: { isTrusted: { enabledCommands: [SHOW_LAYOUT_COMMAND] } },
      initializationOptions: () => ({
        settings: chosenSettings(context),
        trusted: vscode.workspace.isTrusted,
        commands: [SHOW_LAYOUT_COMMAND],
      }),
    },
  );
  const sendSettings = async (): Promise<void> => {
    const settings = { opaq: chosenSettings(context) };
    if (client.isRunning()) await client.sendNotification(DidChangeConfigurationNotification.type, { settings });
  };
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('opaq') && sendSettings()),
    vscode.workspace.onDidChangeWorkspaceFolders(sendSettings),
  );
  return client;
}
