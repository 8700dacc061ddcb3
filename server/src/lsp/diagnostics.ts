import { DiagnosticSeverity, type Diagnostic } from 'vscode-languageserver';
import type { Finding, Severity } from '../rules/rule';
import { toRange, type Documents } from './documents';

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};

export function toDiagnostic({ rule, severity, place, message, related }: Finding, documents: Documents): Diagnostic {
  return {
    range: toRange(place),
    severity: SEVERITIES[severity],
    source: 'opaq',
    code: rule,
    message,
    relatedInformation: related.map((one) => ({ location: documents.locationOf(one.place), message: one.message })),
  };
}
