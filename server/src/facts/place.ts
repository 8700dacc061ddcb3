import { extentOf, extentOfToken, type Extent } from '../preprocess/origin';
import { SYNTHESISED, type Token } from '../preprocess/token';
import type { Piece } from '../syntax/piece';
import type { Origin } from '../types/type';

/** Lines and columns start at 1; the end is exclusive. */
export interface Place {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  /** When the code comes from a macro's body: where that has it. The place itself is then the macro's use. */
  readonly inMacro?: Place;
}

export function placeOfExtent({ file, start, end }: Extent): Place {
  const line = file.lineAt(start);
  const endLine = file.lineAt(end);
  return { path: file.path, line, column: file.columnAt(start, line), endLine, endColumn: file.columnAt(end, endLine) };
}

export function placeOf({ piece, from, to }: Origin): Place {
  const { tokens } = piece as Piece;
  const at = Math.min(from, tokens.length - 1);
  const first = tokens[at];
  const extent =
    to === from + 1 ? extentOfToken(first) : extentOf(tokens, { from: at, to: Math.min(to, tokens.length) });
  const place = placeOfExtent(extent);
  // A pasted name belongs to whoever wrote the `->` before it.
  const author: Token = first.flags & SYNTHESISED && from > 0 ? tokens[from - 1] : first;
  if (author.expansion === undefined) return place;
  const { path, line, column, endLine, endColumn } = place;
  return { path, line, column, endLine, endColumn, inMacro: placeOfExtent(author) };
}

/** Where the code is written: inside the macro, if it comes from one. */
export function writtenAt(place: Place): Place {
  return place.inMacro ?? place;
}

export function comparePlaces(a: Place, b: Place): number {
  if (a.path !== b.path) return a.path < b.path ? -1 : 1;
  return a.line - b.line || a.column - b.column || a.endLine - b.endLine || a.endColumn - b.endColumn;
}

export function contains(place: Place, line: number, column: number): boolean {
  const isAfterStart = line > place.line || (line === place.line && column >= place.column);
  return isAfterStart && (line < place.endLine || (line === place.endLine && column <= place.endColumn));
}
