import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { createClient } from './language-client';

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const started = (client = createClient(context));
  context.subscriptions.push(
    vscode.commands.registerCommand('opaq.restart', () => restart(started)),
    vscode.commands.registerCommand('opaq.showLog', () => started.outputChannel.show()),
    // The server learns of trust once, when it starts.
    vscode.workspace.onDidGrantWorkspaceTrust(() => restart(started)),
  );
  await started.start();
}

export async function deactivate(): Promise<void> {
  await client?.dispose();
}

function restart(target: LanguageClient): Promise<void> {
  return target.isRunning() ? target.restart() : target.start();
}
