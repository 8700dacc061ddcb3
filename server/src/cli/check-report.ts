import type { Place as SourcePlace } from '../facts/place';
import { relative } from '../project/paths';
import type { Workspace } from '../project/workspace';
import type { Finding, Fix, Severity } from '../rules/rule';

export const SEVERITIES: readonly Severity[] = ['hint', 'info', 'warning', 'error'];

/** The path is relative to the root. Lines and columns start at 1, and columns count UTF-16 code units. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface Replacement extends Place {
  readonly text: string;
}

export interface ReportedFix {
  readonly title: string;
  /** Worked out on demand. Undefined when the fix is refused or needs more than replacing text. */
  replacements(): readonly Replacement[] | undefined;
}

export interface ReportedFinding extends Place {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  /** The whole of its first line. */
  readonly lineText: string;
  readonly related: readonly (Place & { readonly message: string })[];
  readonly fixes: readonly ReportedFix[];
}

export function reportedFinding(workspace: Workspace, finding: Finding): ReportedFinding {
  const { rule, severity, message, place, related, fixes } = finding;
  const file = workspace.sources.get(place.path);
  const [start, end] = [place.line, place.line + 1].map((line) => file.offsetAt({ line, column: 1 }));
  return {
    rule,
    severity,
    message,
    ...placeIn(workspace, place),
    lineText: file.text.slice(start, end).trimEnd(),
    related: related.map((other) => ({ ...placeIn(workspace, other.place), message: other.message })),
    fixes: fixes.map((fix) => ({ title: fix.title, replacements: () => replacementsOf(workspace, fix) })),
  };
}

function placeIn({ root }: Workspace, { path, line, column, endLine, endColumn }: SourcePlace): Place {
  return { file: relative(root, path), line, column, endLine, endColumn };
}

function replacementsOf(workspace: Workspace, { change }: Fix): Replacement[] | undefined {
  return 'edits' in change
    ? change.edits.map(({ place, text }) => ({ ...placeIn(workspace, place), text }))
    : undefined;
}
