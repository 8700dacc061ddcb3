import type { Name } from './names';
import { countWhile } from './search';
import type { Stretch } from './stretch';
import { flagsIn, Token, widened } from './token';

/** A row holds a token's offset, its width, and its traits without the width. */
export const ROW_SIZE = 3;
const NO_ROWS = new Int32Array();

/** An identifier's name, or any other token's text. */
export type Spelling = Name | string;

/**
 * The tokens of a text, each only a spelling and a row of numbers until it is asked for. Those of a header's
 * directives, skipped branches and unused macros seldom are.
 */
export class TokenList {
  readonly length: number;

  constructor(
    private readonly stretch: Stretch,
    private readonly slots: (Token | Spelling)[],
    private rows: Int32Array = NO_ROWS,
  ) {
    this.length = slots.length;
  }

  get all(): Token[] {
    if (this.rows !== NO_ROWS) for (let index = 0; index < this.length; index++) this.at(index);
    this.rows = NO_ROWS;
    return this.slots as Token[];
  }

  /** The same object every time. */
  at(index: number): Token {
    return (this.slots[index] = this.peek(index));
  }

  /** For a passing look: a token that this has to make is not kept. */
  peek(index: number): Token {
    const slot = this.slots[index];
    if (slot instanceof Token) return slot;
    const { rows, stretch } = this;
    const row = index * ROW_SIZE;
    const traits = widened(rows[row + 2], rows[row + 1]);
    return typeof slot === 'string'
      ? new Token(slot, undefined, stretch, rows[row], traits, undefined)
      : new Token(slot.text, slot, stretch, rows[row], traits, undefined);
  }

  /** Like `peek`, for a range. */
  slice(from: number, to: number): Token[] {
    const tokens: Token[] = [];
    for (let index = from; index < to; index++) tokens.push(this.peek(index));
    return tokens;
  }

  textAt(index: number): string | undefined {
    const slot = this.slots[index] as Token | Spelling | undefined;
    return typeof slot === 'string' ? slot : slot?.text;
  }

  flagsAt(index: number): number {
    const slot = this.slots[index];
    return slot instanceof Token ? slot.flags : flagsIn(this.rows[index * ROW_SIZE + 2]);
  }

  startAt(index: number): number {
    const slot = this.slots[index];
    return slot instanceof Token ? slot.start : this.stretch.start + this.rows[index * ROW_SIZE];
  }

  /** The index of the first token that starts at or after `offset`. */
  indexAt(offset: number): number {
    return countWhile(this.length, (index) => this.startAt(index) < offset);
  }
}
