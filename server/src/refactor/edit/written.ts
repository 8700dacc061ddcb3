/**
 * From preprocessed tokens back to text that can be edited. A level is the macro body in which code is written, or
 * undefined for a file's own text.
 */
import type { Extent } from '../../preprocess/origin';
import { editableExtentOf, extentOf } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';
import { STARTS_LINE, SYNTHESISED, spell, type Expansion, type Token, type TokenRange } from '../../preprocess/token';
import type { Piece } from '../../syntax/piece';
import { holds, sliceOf } from './lines';

export type Level = Expansion | undefined;

export const OPENERS: ReadonlySet<string> = new Set(['(', '[', '{']);
export const CLOSERS: ReadonlySet<string> = new Set([')', ']', '}']);

const fileNumbers = new Map<string, number>();

/** The same for a place in every reading of a file. A number, since large jobs look up very many. */
export function positionKey({ file: { path }, start }: Extent): number {
  let number = fileNumbers.get(path);
  if (number === undefined) fileNumbers.set(path, (number = fileNumbers.size));
  return number * 2 ** 32 + start;
}

/** The text at `level` that yields a token: itself or a macro use. Undefined if it is passed in from outside. */
export function lift(token: Token | undefined, level: Level): Extent | undefined {
  if (token === undefined) return undefined;
  let first = token;
  let end = 0;
  while (first.expansion !== level) {
    if (first.expansion === undefined) return undefined;
    const { name, last } = first.expansion;
    if (last.expansion === level) end = Math.max(end, last.end);
    first = name;
  }
  return first.flags & SYNTHESISED
    ? undefined
    : { file: first.file, start: first.start, end: Math.max(end, first.end) };
}

/** The text at `level` that stands for these tokens and no others. */
export function extentAt(tokens: readonly Token[], { from, to }: TokenRange, level: Level): Extent | undefined {
  const [first, last] = [lift(tokens[from], level), lift(tokens[to - 1], level)];
  if (!first || !last || first.file.path !== last.file.path || last.end <= first.start) return undefined;
  const extent = { file: first.file, start: first.start, end: last.end };
  const liesInside = (token: Token | undefined): boolean => {
    const lifted = lift(token, level);
    return lifted !== undefined && holds(extent, lifted);
  };
  const isExact = tokens.slice(from, to).every(liesInside) && ![tokens[from - 1], tokens[to]].some(liesInside);
  return isExact && isBalanced(tokensIn(extent)) ? extent : undefined;
}

/** Where tokens can be edited: in the innermost macro body that spells them all, or else in the file. */
export function innermostExtent(
  tokens: readonly Token[],
  range: TokenRange,
  isEditable: (path: string) => boolean,
): Extent | undefined {
  for (let level = tokens[range.from].expansion; ; level = level.name.expansion) {
    const extent = extentAt(tokens, range, level);
    if (extent && isEditable(extent.file.path)) return extent;
    if (level === undefined) return undefined;
  }
}

export function tokensIn({ file, start, end }: Extent): Token[] {
  return file.tokens.slice(file.tokenIndexAt(start), file.tokenIndexAt(end));
}

export function extentOfRaw(file: SourceFile, { from, to }: TokenRange): Extent {
  return { file, start: file.tokens[from].start, end: file.tokens[to - 1].end };
}

function isBalanced(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const { text } of tokens) {
    if (OPENERS.has(text)) depth++;
    else if (CLOSERS.has(text) && --depth < 0) return false;
  }
  return depth === 0;
}

/** The index of the bracket that opens the one at `close`, or -1. */
export function openerOf(tokens: readonly Token[], close: number): number {
  let depth = 0;
  for (let index = close; index >= 0; index--) {
    if (CLOSERS.has(tokens[index].text)) depth++;
    else if (OPENERS.has(tokens[index].text) && --depth === 0) return index;
  }
  return -1;
}

/** Tokens as their author wrote them, macros unexpanded where that is possible. */
export function writtenText(tokens: readonly Token[], range: TokenRange): string {
  const extent = editableExtentOf(tokens, range);
  const text = extent && sliceOf(extent);
  return text === undefined || /\n|\/[/*]/.test(text) ? spell(tokens.slice(range.from, range.to)) : text;
}

/** A top-level declaration's text, with any macros before it on its line that expand to nothing. */
export function extentOfPiece({ tokens }: Piece): Extent {
  const { file, start, end } = extentOf(tokens, { from: 0, to: tokens.length });
  let first = file.tokenIndexAt(start);
  // It may start among the arguments of a macro, such as one that passes an attribute on for GCC alone.
  while (file.tokens[first - 1]?.text === '(' && file.tokens[first - 2]?.kind === 'identifier') first -= 2;
  while (first > 0 && !(file.tokens[first].flags & STARTS_LINE) && file.tokens[first - 1].kind === 'identifier')
    first--;
  return { file, start: file.tokens[first]?.start ?? start, end };
}
