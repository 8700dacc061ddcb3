import type { Token } from '../preprocess/token';
import { moveCount, type Piece } from '../syntax/piece';
import type { Origin } from '../types/type';
import { placeOf, type Place } from './place';

/** `Value` with a `Place` for each `Origin`. */
export type Located<Value> = Value extends Origin
  ? Place
  : Value extends object
    ? { readonly [Key in keyof Value]: Located<Value[Key]> }
    : Value;

/** Turns token indexes into lines and columns, and remembers which pieces' positions that relied on. */
export class Locator {
  private readonly seen = new Map<Piece, readonly Token[]>();
  private latest: Piece | undefined;
  private currentAt = moveCount();

  /** False once an edit has moved one of those pieces. */
  get isCurrent(): boolean {
    if (this.currentAt === moveCount()) return true;
    for (const [piece, tokens] of this.seen) if (piece.tokens !== tokens) return false;
    this.currentAt = moveCount();
    return true;
  }

  watch(origin: Origin): void {
    const piece = origin.piece as Piece;
    if (piece !== this.latest) this.seen.set((this.latest = piece), piece.tokens);
  }

  place(origin: Origin): Place {
    this.watch(origin);
    return placeOf(origin);
  }

  /** `value` must be plain data. */
  locate<Value>(value: Value): Located<Value> {
    if (typeof value !== 'object' || value === null) return value as Located<Value>;
    if (Array.isArray(value)) return value.map((item: unknown) => this.locate(item)) as Located<Value>;
    if ('piece' in value) return this.place(value as object as Origin) as Located<Value>;
    const located: Record<string, unknown> = {};
    for (const key in value) if (value[key] !== undefined) located[key] = this.locate(value[key]);
    return located as Located<Value>;
  }
}
