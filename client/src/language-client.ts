import * as vscode from 'vscode';
import {
  DidChangeConfigurationNotification,
  TransportKind,
  type LanguageClient,
  type NodeModule,
} from 'vscode-languageclient/node';
import { heapOptions, isTunable } from '../../server/src/host/v8-flags';
import {
  CHOOSE_COMMAND,
  ENCODINGS_NOTIFICATION,
  EXPLAIN_COMMAND,
  REMEDY_COMMANDS,
  SHOW_LAYOUT_COMMAND,
  SHOW_REFUSAL_COMMAND,
  SHOW_USES_COMMAND,
} from '../../server/src/lsp/protocol';
import { ExplainingClient } from './explaining-client';
import { chosenSettings, fileEncodings } from './settings';

/** VS Code opens `.h` files as C++, so the server gets both languages and decides which files are C. */
export const documentSelector = ['c', 'cpp'].flatMap((language) =>
  ['file', 'untitled'].map((scheme) => ({ language, scheme })),
);

const HOVER_COMMANDS = [SHOW_LAYOUT_COMMAND, ...Object.values(REMEDY_COMMANDS)];

/** .vscode/launch.json attaches to this. */
const DEBUG_PORT = 6009;

export function createClient(context: vscode.ExtensionContext): LanguageClient {
  const client = new ExplainingClient(serverOptions(context), {
    documentSelector,
    markdown: { isTrusted: { enabledCommands: HOVER_COMMANDS } },
    initializationOptions: () => ({
      settings: chosenSettings(context),
      trusted: vscode.workspace.isTrusted,
      commands: [...HOVER_COMMANDS, CHOOSE_COMMAND, EXPLAIN_COMMAND, SHOW_REFUSAL_COMMAND, SHOW_USES_COMMAND],
      fileEncodings: fileEncodings(),
    }),
  });
  const sendSettings = async (): Promise<void> => {
    if (!client.isRunning()) return;
    const settings = { opaq: chosenSettings(context) };
    await client.sendNotification(ENCODINGS_NOTIFICATION, { fileEncodings: fileEncodings() });
    await client.sendNotification(DidChangeConfigurationNotification.type, { settings });
  };
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration(
      (change) =>
        ['opaq', 'files', '[c]', '[cpp]'].some((section) => change.affectsConfiguration(section)) && sendSettings(),
    ),
    vscode.workspace.onDidChangeWorkspaceFolders(sendSettings),
  );
  return client;
}

/** A module is forked from the editor's own program: Electron in Node mode on the desktop, and Node in a remote window. */
function serverOptions(context: vscode.ExtensionContext): { run: NodeModule; debug: NodeModule } {
  // The stdio transport adds `--stdio`.
  const run = {
    module: context.asAbsolutePath('dist/opaq.js'),
    args: ['lsp'],
    transport: TransportKind.stdio,
    options: { execArgv: isTunable ? [] : heapOptions(process.versions) },
  };
  if (context.extensionMode !== vscode.ExtensionMode.Development) return { run, debug: run };
  // The launcher's wrapper would put the source map out of step.
  const module = context.asAbsolutePath('dist/main.js');
  return { run, debug: { ...run, module, options: { execArgv: [`--inspect=${DEBUG_PORT}`] } } };
}
