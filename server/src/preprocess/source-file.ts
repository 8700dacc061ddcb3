import { carryOver, keepsDirectives } from './carry-over';
import { findDirectives, type Directive } from './directives';
import { lexWhole, relex, type Divided } from './relex';
import { countWhile } from './search';
import type { Segment } from './segment';
import type { Token } from './token';
import type { TokenList } from './token-list';

/** Both start at 1. Columns count UTF-16 code units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Comment {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** One version of one file. A change makes a new object, which is what invalidates everything derived from it. */
export class SourceFile {
  /** Its preprocessed segments, by the token at which they start. */
  readonly segments = new Map<number, Segment[]>();
  isRetired = false;
  private divided: Divided | undefined;
  private directiveTable: ReadonlyMap<number, Directive> | undefined;
  private lineStartTable: number[] | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
    /** An editor has it, so it is read in small parts that can outlast edits. */
    readonly isOpen: boolean = false,
  ) {}

  /** Retires this version for the next, which takes over the tokens, macros and segments that the edit left alone. */
  edited(text: string): SourceFile {
    const spliced = new SourceFile(this.path, text, true);
    const splice = this.divided && relex(this, this.divided, spliced);
    spliced.divided = splice?.lexed;
    const isLocal = splice !== undefined && keepsDirectives(this, splice, spliced);
    if (isLocal) carryOver(this, splice, spliced);
    this.retire();
    return isLocal ? spliced : new SourceFile(this.path, text, true);
  }

  /** Call once this version will not be read again. A macro from it may live on in some header, and must not hold all of it. */
  retire(): void {
    this.isRetired = true;
    this.segments.clear();
    this.divided = this.directiveTable = this.lineStartTable = undefined;
  }

  /** Makes an object of every token. What runs for each header of a project should use `written`. */
  get tokens(): readonly Token[] {
    return this.written.all;
  }

  get written(): TokenList {
    return this.lexed.tokens;
  }

  /** By the index of their `#` token, in order. */
  get directives(): ReadonlyMap<number, Directive> {
    return (this.directiveTable ??= findDirectives(this.written, this.lexed.directiveStarts));
  }

  /** The comments that start in the given stretch of text. */
  commentsBetween(start: number, end: number): Comment[] {
    const { commentStarts, commentEnds } = this.lexed;
    const comments: Comment[] = [];
    const first = countWhile(commentStarts.length, (index) => commentStarts[index] < start);
    for (let index = first; commentStarts[index] < end; index++) {
      const text = this.text.slice(commentStarts[index], commentEnds[index]);
      comments.push({ start: commentStarts[index], end: commentEnds[index], text });
    }
    return comments;
  }

  /** The index of the first token that starts at or after `offset`. */
  tokenIndexAt(offset: number): number {
    return this.written.indexAt(offset);
  }

  /** The end of the text for the index after the last. */
  offsetOfToken(index: number): number {
    return index < this.written.length ? this.written.startAt(index) : this.text.length;
  }

  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    return { line, column: this.columnAt(offset, line) };
  }

  lineAt(offset: number): number {
    const starts = this.lineStarts;
    let low = 1;
    let high = starts.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** `line` must be the one that holds `offset`. */
  columnAt(offset: number, line: number): number {
    return offset - this.lineStarts[line - 1] + 1;
  }

  offsetAt({ line, column }: Position): number {
    const starts = this.lineStarts;
    if (line > starts.length) return this.text.length;
    return Math.min(starts[line - 1] + column - 1, starts[line] ?? this.text.length);
  }

  private get lexed(): Divided {
    return (this.divided ??= lexWhole(this, this.isOpen));
  }

  private get lineStarts(): readonly number[] {
    return (this.lineStartTable ??= findLineStarts(this.text));
  }
}

function findLineStarts(text: string): number[] {
  const plain = text.includes('\r') ? text.replace(/\r(?!\n)/g, '\n') : text;
  const starts = [0];
  for (let at = plain.indexOf('\n'); at >= 0; at = plain.indexOf('\n', at + 1)) starts.push(at + 1);
  return starts;
}
