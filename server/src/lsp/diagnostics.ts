import { DiagnosticSeverity, type Diagnostic } from 'vscode-languageserver';
import type { Finding, Severity } from '../rules/rule';
import { toRange, type Documents } from './documents';
import { EXPLAIN_COMMAND } from './protocol';

export interface DiagnosticContext {
  readonly documents: Documents;
  readonly clientCommands: readonly unknown[];
}

export type ShownFinding = Omit<Finding, 'fixes'>;

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export function toDiagnostic(
  { rule, severity, place, message, related }: ShownFinding,
  { documents, clientCommands }: DiagnosticContext,
): Diagnostic {
  const href = `command:${EXPLAIN_COMMAND}?${encodeURIComponent(JSON.stringify([rule]))}`;
  return {
    range: toRange(place),
    severity: SEVERITIES[severity],
    source: 'opaq',
    code: rule,
    ...(clientCommands.includes(EXPLAIN_COMMAND) && { codeDescription: { href } }),
    message,
    relatedInformation: related.map((one) => ({ location: documents.locationOf(one.place), message: one.message })),
  };
}
