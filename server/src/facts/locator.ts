import { moveTime, type Movable } from '../preprocess/stretch';
import type { Piece } from '../syntax/piece';
import type { Origin } from '../types/type';
import { placeOf, type Place } from './place';

/** `Value` with a `Place` for each `Origin`. */
export type Located<Value> = Value extends Origin
  ? Place
  : Value extends object
    ? { readonly [Key in keyof Value]: Located<Value[Key]> }
    : Value;

/** Turns token indexes into lines and columns, and remembers whose positions that relied on. */
export class Locator {
  private readonly seen = new Set<Movable>();
  private latest: Movable | undefined;
  private currentAt = moveTime();

  /** False once an edit has moved one of them. */
  get isCurrent(): boolean {
    if (this.currentAt === moveTime()) return true;
    for (const movable of this.seen) if (movable.hasMovedSince(this.currentAt)) return false;
    this.currentAt = moveTime();
    return true;
  }

  watch(movable: Movable | undefined): void {
    if (movable && movable !== this.latest) this.seen.add((this.latest = movable));
  }

  place(origin: Origin): Place {
    this.watch(origin.piece as Piece);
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
