import type { Comment, SourceFile } from '../preprocess/source-file';
import { markerIn, mayHoldMarker, namesExemptedIn } from './markers';

/** The new number of each line that holds code, a marker or the end of the file. */
export type LineMoves = ReadonlyMap<number, number>;

/**
 * Where lines went, if two texts differ only in blank lines and in comments that mark no member. Code and markers must
 * keep their order and their columns, and lines must be neither split nor joined.
 */
export function lineMovesBetween(before: SourceFile, after: SourceFile): LineMoves | undefined {
  if (before.written.length !== after.written.length) return undefined;
  const [old, fresh] = [before, after].map(landmarksOf);
  if (old === undefined || fresh === undefined || old.length !== fresh.length) return undefined;
  const moves = new Map<number, number>();
  const moved = (from: number, to: number): boolean => (moves.get(from) ?? moves.set(from, to).get(from)) === to;
  const matches = (from: number, to: number): boolean => {
    const [a, b] = [before.positionAt(from), after.positionAt(to)];
    return a.column === b.column && moved(a.line, b.line);
  };
  const isSame = old.every(({ text, start, end }, at) => {
    const other = fresh[at];
    return text === other.text && matches(start, other.start) && matches(end, other.end);
  });
  if (!isSame || !moved(before.lineAt(before.text.length), after.lineAt(after.text.length))) return undefined;
  const inOrder = [...moves].sort(([a], [b]) => a - b).map(([, to]) => to);
  return inOrder.every((line, at) => at === 0 || inOrder[at - 1] < line) ? moves : undefined;
}

/** Tokens, then markers. Undefined where blank lines count too, since one ends a marker's reach. */
function landmarksOf(file: SourceFile): Comment[] | undefined {
  const markers = file
    .commentsBetween(0, file.text.length)
    .filter(({ text }) => mayHoldMarker(text) && (markerIn(text) || namesExemptedIn(text).length > 0));
  if (markers.some(({ text }) => markerIn(text)?.reach === 'paragraph')) return undefined;
  // A marker after a backslash belongs to the macro above it.
  const isSpliced = ({ start }: Comment): boolean => /\\\s*$/.test(file.text.slice(Math.max(0, start - 200), start));
  return [
    ...file.tokens.map(({ flags, text, start, end }, at) => ({ text: `${at && flags} ${text}`, start, end })),
    ...markers.map((marker) => ({ ...marker, text: `${isSpliced(marker)} ${marker.text}` })),
  ];
}
