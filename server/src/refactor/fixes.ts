import type { Workspace } from '../project/workspace';
import type { Extent } from '../preprocess/origin';
import type { Finding, Fix, TextEdit } from '../rules/rule';
import { editedFile, type FileEdit, type Replacement } from './edit/changes';

export interface SafeFixes {
  readonly files: readonly FileEdit[];
  readonly fixed: readonly { readonly finding: Finding; readonly fix: Fix }[];
  /** Those that overlap an earlier one. They can be applied in a second run. */
  readonly postponed: number;
}

function extentOf({ sources }: Workspace, { place }: TextEdit): Extent {
  const file = sources.get(place.path);
  const end = file.offsetAt({ line: place.endLine, column: place.endColumn });
  return { file, start: file.offsetAt(place), end };
}

export function fileEditsOf(workspace: Workspace, edits: readonly TextEdit[]): FileEdit[] {
  const byPath = new Map<string, Replacement[]>();
  for (const edit of edits) {
    const { file, start, end } = extentOf(workspace, edit);
    byPath.set(file.path, [...(byPath.get(file.path) ?? []), { start, end, text: edit.text }]);
  }
  return [...byPath].map(([path, replacements]) =>
    editedFile(
      workspace.sources.get(path),
      replacements.sort((a, b) => a.start - b.start || a.end - b.end),
    ),
  );
}

/** The first safe fix of each finding, as one set of edits. */
export function safeFixesOf(workspace: Workspace, findings: readonly Finding[]): SafeFixes {
  const taken = new Map<string, TextEdit>();
  const keyOf = (edit: TextEdit): string =>
    JSON.stringify([edit.place.path, edit.place.line, edit.place.column, edit.text]);
  const overlaps = (a: TextEdit, b: TextEdit): boolean => {
    if (a.place.path !== b.place.path) return false;
    const [first, second] = [extentOf(workspace, a), extentOf(workspace, b)];
    return first.start < second.end && second.start < first.end;
  };
  const fixed: { finding: Finding; fix: Fix }[] = [];
  let postponed = 0;
  for (const finding of findings) {
    const fix = finding.fixes.find(({ isSafe, change }) => isSafe && 'edits' in change);
    if (fix === undefined || !('edits' in fix.change)) continue;
    const fresh = fix.change.edits.filter((edit) => !taken.has(keyOf(edit)));
    if (fresh.some((edit) => [...taken.values()].some((other) => overlaps(edit, other)))) postponed++;
    else {
      for (const edit of fresh) taken.set(keyOf(edit), edit);
      fixed.push({ finding, fix });
    }
  }
  return { files: fileEditsOf(workspace, [...taken.values()]), fixed, postponed };
}
