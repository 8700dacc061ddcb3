import { MessageType, type Connection, type Diagnostic } from 'vscode-languageserver';
import { SEVERITIES } from '../config/settings-schema';
import { basename } from '../environment/paths';
import { hasRole } from '../model/roles';
import type { Workspace } from '../project/workspace';
import { recordedFiles } from '../rules/abi/abi-break';
import { findingsIn } from '../rules/findings';
import type { Finding } from '../rules/rule';
import { toDiagnostic, type DiagnosticContext, type ShownFinding } from './diagnostics';
import type { Review } from './last-review';
import { showMessage } from './messages';

/** Past these, a review after each edit would keep the server busy, and nobody reads the list to its end. */
const MAX_CLOSED_FILES = 3000;
const MAX_CLOSED_FINDINGS = 2000;

interface Published {
  readonly uri: string;
  readonly signature: string;
}

/** What the editor has been told of one folder's findings. It outlasts reloads, so that it can take back what is gone. */
export class Problems {
  private readonly published = new Map<string, Published>();
  private hasToldOfCap = false;

  constructor(
    private readonly connection: Connection,
    private readonly context: DiagnosticContext,
    /** Whether this folder speaks for a file while that is closed. */
    private readonly covers: (path: string) => boolean,
  ) {}

  showOpen(path: string, findings: readonly ShownFinding[]): void {
    const document = this.context.documents.get(path);
    if (document) this.send(path, findings, document.version);
  }

  /** The findings of a file that stays listed are corrected by the next review, so that they do not blink. */
  closed(workspace: Workspace, path: string): void {
    if (!this.isListed(workspace, path)) this.withdraw(path);
  }

  clear(): void {
    for (const path of [...this.published.keys()]) this.withdraw(path);
  }

  /** `isServed` tells the open files that `showOpen` looks after. Gives all the findings, shown or not. */
  *stepsToShowClosed(workspace: Workspace, isServed: (path: string) => boolean): Generator<void, Review> {
    const paths = new Set([...workspace.index.paths, ...recordedFiles(workspace)]);
    const closed = [...paths].filter((path) => this.isListed(workspace, path) && !isServed(path));
    const rankOf = (path: string): number => Number(!hasRole(workspace, path, 'own'));
    const reviewed = closed.length > MAX_CLOSED_FILES ? closed.toSorted((a, b) => rankOf(a) - rankOf(b)) : closed;
    const review = new Map<string, Finding[]>();
    for (const path of reviewed.slice(0, MAX_CLOSED_FILES)) {
      review.set(path, findingsIn(workspace, path));
      yield;
    }
    const found = [...review.values()].flat().filter(({ severity }) => severity !== 'hint');
    const severest = found.toSorted((a, b) => SEVERITIES.indexOf(b.severity) - SEVERITIES.indexOf(a.severity));
    const shown = new Set(severest.slice(0, MAX_CLOSED_FINDINGS));
    const byPath = new Map<string, Finding[]>();
    for (const finding of found)
      if (shown.has(finding)) byPath.set(finding.place.path, [...(byPath.get(finding.place.path) ?? []), finding]);
    for (const path of [...this.published.keys()]) if (!byPath.has(path) && !isServed(path)) this.withdraw(path);
    for (const [path, findings] of byPath) {
      this.send(path, findings);
      yield;
    }
    this.tellOfCap(workspace, closed.length, found.length);
    return review;
  }

  private isListed(workspace: Workspace, path: string): boolean {
    return workspace.settings.problems === 'workspace' && workspace.isOwnFile(path) && this.covers(path);
  }

  private tellOfCap({ root }: Workspace, files: number, findings: number): void {
    const caps = [
      files > MAX_CLOSED_FILES && `covers ${MAX_CLOSED_FILES} of its ${files} closed files`,
      findings > MAX_CLOSED_FINDINGS &&
        `lists the ${MAX_CLOSED_FINDINGS} most severe of ${findings} findings in closed files`,
    ].filter(Boolean);
    if (caps.length === 0 || this.hasToldOfCap) return;
    this.hasToldOfCap = true;
    const text = `${basename(root)} is large, so Problems ${caps.join(', and ')}. Open files show all, and so does \`opaq check\`.`;
    showMessage(this.connection, MessageType.Info, text);
  }

  private send(path: string, findings: readonly ShownFinding[], version?: number): void {
    const uri = this.context.documents.uriOf(path);
    const diagnostics: Diagnostic[] = findings.map((finding) => toDiagnostic(finding, this.context));
    const signature = JSON.stringify([version, diagnostics]);
    // An editor may spell an open file's URI in its own way.
    if (this.published.get(path)?.uri !== uri) this.withdraw(path);
    if (this.published.get(path)?.signature === signature) return;
    this.published.set(path, { uri, signature });
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }

  withdraw(path: string): void {
    const uri = this.published.get(path)?.uri;
    this.published.delete(path);
    if (uri !== undefined) void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }
}
