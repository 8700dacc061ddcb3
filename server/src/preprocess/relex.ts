/** Lexes an open file in stretches, and after an edit only those that changed. */
import { isDirectiveStart } from './directives';
import { lex, type Lexed } from './lexer';
import { MAX_FILE_TOKENS } from './limits';
import { countWhile } from './search';
import type { SourceFile } from './source-file';
import { Stretch } from './stretch';
import { FIRST_COLUMN, STARTS_LINE, type Token, type TokenRange } from './token';
import { TokenList } from './token-list';

export interface Divided extends Lexed {
  /** The index of the first token of each stretch. */
  readonly stretchStarts: number[];
}

/** What an edit replaced, in the old file's tokens, and the whole of the new file. */
export interface Splice extends TokenRange {
  readonly lexed: Divided;
  /** How the tokens from `to` on moved. */
  readonly indexShift: number;
  readonly changesLines: boolean;
}

export function lexWhole(file: SourceFile, isDivided: boolean): Divided {
  const lexed = lex(new Stretch(file, 0), file.text);
  return { ...lexed, stretchStarts: isDivided ? divide(lexed.tokens.all) : [0] };
}

/** Starts a stretch in the first column after a closing brace or after directives, which is mostly between declarations. */
function divide(tokens: readonly Token[]): number[] {
  const starts = [0];
  let stretch = tokens[0]?.stretch;
  let lineStart = tokens[0];
  for (let at = 1; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.flags & FIRST_COLUMN) {
      const isAfterBrace = endsInBrace(tokens, at) && (token.name !== undefined || token.text === '#');
      if (isDirectiveStart(lineStart) ? token.name : isAfterBrace) {
        stretch = new Stretch(token.file, token.start);
        starts.push(at);
      }
    }
    if (token.flags & STARTS_LINE) lineStart = token;
    token.offset = token.start - stretch.start;
    token.stretch = stretch;
  }
  return starts;
}

/** Whether `}` or `};` stands before the index `end`. */
export function endsInBrace(tokens: readonly Token[], end: number): boolean {
  const last = end > 1 && tokens[end - 1].text === ';' ? end - 2 : end - 1;
  return last >= 0 && tokens[last].text === '}';
}

/** Undefined when the edit reaches past its own stretches, as an unclosed comment does. Changes nothing of `old`. */
export function relex(old: SourceFile, lexed: Divided, file: SourceFile): Splice | undefined {
  const tokens = lexed.tokens.all;
  if (tokens.length === 0) return undefined;
  const { from, to } = touchedTokens(old.text, lexed, file.text);
  const shift = file.text.length - old.text.length;
  const start = from > 0 ? tokens[from].start : 0;
  // The first token after them is read too, to see that it is still the same.
  const next = tokens.at(to);
  const text = file.text.slice(start, next && next.end + shift);
  const stretch = new Stretch(file, start);
  const fresh = lex(stretch, text, from > 0 ? tokens[from].flags : undefined);
  const added = fresh.tokens.all;
  if (next) {
    const last = added.pop();
    if (last?.start !== next.start + shift || last.flags !== next.flags) return undefined;
    if (isDirectiveStart(last)) fresh.directiveStarts.pop();
  }
  const indexShift = added.length - (to - from);
  if (added.length === 0 || tokens.length + Math.max(indexShift, 0) >= MAX_FILE_TOKENS) return undefined;
  const spliceIndexes = (known: readonly number[], indexes: readonly number[]): number[] =>
    spliced(
      known,
      { from, to },
      indexes.map((at) => at + from),
      indexShift,
    );
  const offsets = { from: start, to: next?.start ?? Infinity };
  return {
    from,
    to,
    indexShift,
    changesLines: next !== undefined && old.lineAt(next.start) !== file.lineAt(next.start + shift),
    lexed: {
      tokens: new TokenList(stretch, tokens.slice(0, from).concat(added, tokens.slice(to))),
      directiveStarts: spliceIndexes(lexed.directiveStarts, fresh.directiveStarts),
      stretchStarts: spliceIndexes(lexed.stretchStarts, divide(added)),
      commentStarts: spliced(lexed.commentStarts, offsets, fresh.commentStarts, shift),
      commentEnds: spliced(lexed.commentEnds, offsets, fresh.commentEnds, shift),
    },
  };
}

/** Whole stretches around the difference. Those after them keep the line end before their first token. */
function touchedTokens(before: string, { tokens, stretchStarts }: Divided, after: string): TokenRange {
  const room = Math.min(before.length, after.length);
  const head = sharedLength(room, (from, to) => before.slice(from, to) === after.slice(from, to));
  const endOf = (text: string, from: number, to: number): string => text.slice(text.length - to, text.length - from);
  const tail = sharedLength(room - head, (from, to) => endOf(before, from, to) === endOf(after, from, to));
  const countBefore = (offset: number): number =>
    Math.max(
      1,
      countWhile(stretchStarts.length, (index) => tokens.startAt(stretchStarts[index]) < offset),
    );
  return {
    from: stretchStarts[countBefore(head) - 1],
    to: stretchStarts[countBefore(before.length - tail + 1)] ?? tokens.length,
  };
}

/** Compares ever shorter parts, since V8 compares strings much faster than a loop would. */
function sharedLength(limit: number, agree: (from: number, to: number) => boolean): number {
  let length = 0;
  for (let step = 1 << 15; step > 0; step >>= 5)
    while (length + step <= limit && agree(length, length + step)) length += step;
  return length;
}

/** Rising numbers, with `added` in place of those in a range and the later ones shifted. */
function spliced(
  known: readonly number[],
  { from, to }: TokenRange,
  added: readonly number[],
  shift: number,
): number[] {
  const countBelow = (limit: number): number => countWhile(known.length, (index) => known[index] < limit);
  const later = known.slice(countBelow(to)).map((value) => value + shift);
  return known.slice(0, countBelow(from)).concat(added, later);
}
