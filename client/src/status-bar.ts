import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { FileStatus } from '../../server/src/lsp/protocol';
import { documentSelector } from './language-client';
import { request } from './requests';

export interface ActiveFile {
  readonly uri: vscode.Uri;
  readonly status: FileStatus;
}

/** The open file's target, and a warning while some of its includes are not found. */
export class StatusBar implements vscode.Disposable {
  private readonly target = createItem('opaq.target', 'Opaq Target', 'opaq.selectTarget');
  private readonly includes = createItem('opaq.includes', 'Opaq Missing Includes', 'opaq.showFlags');
  private latestRequest = 0;

  constructor(private readonly client: LanguageClient) {
    this.includes.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground');
  }

  /** Undefined unless the active editor holds C. */
  async activeFile(): Promise<ActiveFile | undefined> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !vscode.languages.match(documentSelector, document) || !this.client.isRunning()) return undefined;
    const uri = this.client.code2ProtocolConverter.asUri(document.uri);
    const status = await request(this.client, 'opaq/status', { uri });
    return status ? { uri: document.uri, status } : undefined;
  }

  async refresh(): Promise<void> {
    const ticket = ++this.latestRequest;
    const status = (await this.activeFile())?.status;
    if (ticket !== this.latestRequest) return;
    const missing = status?.missingIncludes.map(({ name }) => name) ?? [];
    update(
      this.target,
      status && `$(chip) ${status.target}`,
      `Opaq lays out structs for this target. Click to switch.\nFlags: ${status?.flagsSource}`,
    );
    update(
      this.includes,
      missing.length > 0 ? `$(warning) ${missing.length} ${missing.length === 1 ? 'include' : 'includes'}` : undefined,
      `Opaq did not find ${missing.join(', ')}. Click to fix.`,
    );
  }

  dispose(): void {
    this.target.dispose();
    this.includes.dispose();
  }
}

function createItem(id: string, name: string, command: string): vscode.StatusBarItem {
  const item = vscode.window.createStatusBarItem(id, vscode.StatusBarAlignment.Right, 100);
  item.name = name;
  item.command = command;
  return item;
}

/** A plain-string tooltip is never read as Markdown. */
function update(item: vscode.StatusBarItem, text: string | undefined, tooltip: string): void {
  if (text === undefined) return item.hide();
  item.text = text;
  item.tooltip = tooltip;
  item.show();
}
