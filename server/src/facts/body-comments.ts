import { extended } from '../base/extended';
import { NONE } from '../base/lists';
import type { Comment, SourceFile } from '../preprocess/source-file';
import type { Expansion, Token, TokenRange } from '../preprocess/token';
import { mayHoldMarker } from './markers';

export interface BodyComment extends Comment {
  readonly file: SourceFile;
  /** The index of the token that it stands before. */
  readonly before: number;
  /** The use of the macro whose body holds it. */
  readonly expansion: Expansion | undefined;
  readonly followsCode: boolean;
  readonly precedesCode: boolean;
}

/** The comments that may be markers between a range of tokens, in reading order, and in the macros used there. */
export function commentsAmong(tokens: readonly Token[], { from, to }: TokenRange): BodyComment[] {
  const comments: BodyComment[] = [];
  const reached = new Map<Expansion | SourceFile, number>();
  const collect = ({ file, expansion }: Token, start: number, end: number, before: number): void => {
    // A comment takes at least two characters.
    for (const comment of end - start < 2 ? NONE : file.commentsBetween(start, end))
      if (mayHoldMarker(comment.text)) comments.push(extended(describe(comment, file, before), { expansion }));
  };
  const visit = (token: Token, index: number): void => {
    const { expansion, file } = token;
    if (expansion) visit(expansion.name, index);
    const start =
      reached.get(expansion ?? file) ?? (index === from ? token.start : (expansion?.macro.name.end ?? token.start));
    if (start > token.start) return;
    collect(token, start, token.start, index);
    reached.set(expansion ?? file, token.end);
  };
  for (let index = from; index < to; index++) {
    const token = tokens[index];
    visit(token, index);
    if (token.start === token.expansion?.macro.body.at(-1)?.start)
      collect(token, token.end, lineEndAfter(token), index + 1);
  }
  return comments;
}

function lineEndAfter({ file, end }: Token): number {
  const logicalLine = /(?:\\\r?\n|[^\r\n])*/y;
  logicalLine.lastIndex = end;
  logicalLine.test(file.text);
  return logicalLine.lastIndex;
}

function describe(comment: Comment, file: SourceFile, before: number): Omit<BodyComment, 'expansion'> {
  const next = file.tokenIndexAt(comment.end);
  const lineOf = (offset: number): number => file.positionAt(offset).line;
  const { written } = file;
  const followsCode =
    /^[;,]$/.test(written.textAt(next - 1) ?? '') && lineOf(written.startAt(next - 1)) === lineOf(comment.start);
  return {
    ...comment,
    file,
    before,
    followsCode,
    precedesCode: next < written.length && lineOf(written.startAt(next)) === lineOf(comment.end),
  };
}
