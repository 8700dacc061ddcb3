import { basename, dirname, relative } from '../../environment/paths';
import type { IncludeFact } from '../../facts/facts';
import { placeOfExtent, type Place } from '../../facts/place';
import { INCLUDES_BY_FILE, INCLUDES_BY_TARGET } from '../../index/lookups';
import { SourceFile } from '../../preprocess/source-file';
import type { Token } from '../../preprocess/token';
import type { Workspace } from '../../project/workspace';
import type { Fix, RefactorRequest, TextEdit } from '../rule';

export function editFix(title: string, edits: readonly TextEdit[]): Fix {
  return { title, isSafe: false, change: { edits } };
}

export function refactorFix(title: string, refactor: RefactorRequest): Fix {
  return { title, isSafe: false, change: { refactor } };
}

export function startOf({ path, line, column }: Place): Place {
  return { path, line, column, endLine: line, endColumn: column };
}

export function endOf({ path, endLine, endColumn }: Place): Place {
  return { path, line: endLine, column: endColumn, endLine, endColumn };
}

/** A file's text, which is lexed only if its tokens are asked for. For the rare review that facts can't settle. */
export function sourceOf({ index, sources }: Workspace, path: string): SourceFile {
  const recent = index.derive(sourceOf, '', () => new Map<string, SourceFile>());
  const file = sources.held(path) ?? recent.get(path) ?? new SourceFile(path, sources.textOf(path));
  if (recent.size > MAX_RECENT_FILES) recent.clear();
  recent.set(path, file);
  return file;
}

const MAX_RECENT_FILES = 64;

export function lineTextAt(workspace: Workspace, path: string, line: number): string {
  if (line < 1) return '';
  const file = sourceOf(workspace, path);
  const text = file.text.slice(file.offsetAt({ line, column: 1 }), file.offsetAt({ line: line + 1, column: 1 }));
  return text.replace(/\r?\n$/, '');
}

export function lineEndIn(workspace: Workspace, path: string): string {
  return /\r?\n/.exec(sourceOf(workspace, path).text)?.[0] ?? '\n';
}

/** Puts `text` on lines of its own before `line`. */
export function insertLine(workspace: Workspace, path: string, line: number, text: string): TextEdit {
  const place = { path, line, column: 1, endLine: line, endColumn: 1 };
  return { place, text: `${text}\n`.replaceAll('\n', lineEndIn(workspace, path)) };
}

/** Adds an `#include` after the last plain one that comes before `use`, or else at the top of the file. */
export function insertInclude(workspace: Workspace, use: Place, spelled: string): TextEdit {
  const earlier = workspace.index
    .find(INCLUDES_BY_FILE, use.path)
    .findLast(({ place, isConditional }) => !isConditional && place.line < use.line);
  return insertLine(workspace, use.path, earlier ? earlier.place.endLine + 1 : 1, `#include ${spelled}`);
}

export function spellingOf({ name, isAngled }: IncludeFact): string {
  return isAngled ? `<${name}>` : `"${name}"`;
}

/** How `from` should name a header: as its neighbours do, or else by a relative path, which any compiler finds. */
export function includeSpelling({ index }: Workspace, header: string, from: string): string {
  if (dirname(header) === dirname(from)) return `"${basename(header)}"`;
  const neighbour = index.find(INCLUDES_BY_TARGET, header).find(({ place }) => dirname(place.path) === dirname(from));
  if (neighbour) return spellingOf(neighbour);
  const sibling = index
    .find(INCLUDES_BY_FILE, from)
    .find(({ target }) => target && dirname(target) === dirname(header));
  const name = sibling ? sibling.name.replace(/[^/\\]*$/, () => basename(header)) : relative(dirname(from), header);
  return sibling?.isAngled ? `<${name}>` : `"${name}"`;
}

export function placeIn(file: SourceFile, start: number, end: number): Place {
  return placeOfExtent({ file, start, end });
}

export function rangeOf(file: SourceFile, place: Place): [start: number, end: number] {
  return [file.offsetAt(place), file.offsetAt({ line: place.endLine, column: place.endColumn })];
}

export function textAt(workspace: Workspace, place: Place): string {
  const file = sourceOf(workspace, place.path);
  return file.text.slice(...rangeOf(file, place));
}

/** Deletes the place with the spaces before it, or with its lines if it has them to itself. */
export function deletionOf(workspace: Workspace, place: Place): TextEdit {
  const file = sourceOf(workspace, place.path);
  const [start, end] = rangeOf(file, place);
  const before = file.text.slice(file.offsetAt({ line: place.line, column: 1 }), start);
  const lineEnd = before.trim() === '' ? /^[ \t]*\r?\n/.exec(file.text.slice(end)) : null;
  const spaces = before.length - before.trimEnd().length;
  return { place: placeIn(file, start - spaces, end + (lineEnd?.[0].length ?? 0)), text: '' };
}

/** Puts a declaration before the one at `place`, and before the comment on that. */
export function insertDeclaration(workspace: Workspace, place: Place, text: string): TextEdit {
  const file = sourceOf(workspace, place.path);
  const start = file.offsetAt(place);
  const previous = file.tokens[file.tokenIndexAt(start) - 1] as Token | undefined;
  const after = previous ? file.lineAt(previous.end) : 0;
  if (after === place.line) return { place: startOf(place), text: `${text} ` };
  let { line } = place;
  for (const comment of file.commentsBetween(previous?.end ?? 0, start).reverse())
    if (file.lineAt(comment.end) >= line - 1 && file.lineAt(comment.start) > after) line = file.lineAt(comment.start);
  return insertLine(workspace, place.path, line, text.replaceAll('\r\n', '\n'));
}
