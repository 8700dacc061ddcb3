import type { SourceFile } from './source-file';

/** Something whose lines and columns an edit can change while the object stays the same. */
export interface Movable {
  hasMovedSince(time: number): boolean;
}

let clock = 0;
let lastShift = 0;

/** Rises whenever something moves. */
export const moveTime = (): number => clock;
export const nextMoveTime = (): number => ++clock;
export const anyShiftedSince = (time: number): boolean => lastShift > time;

/**
 * Whole lines of a file. Tokens count their offsets from its start, so an edit elsewhere moves them, and all copies that
 * macros made of them, by moving this. A file that is not open is a single stretch.
 */
export class Stretch implements Movable {
  private shiftedAt = 0;

  constructor(
    public file: SourceFile,
    public start: number,
  ) {}

  moveTo(file: SourceFile, start: number, changesLine: boolean): void {
    this.file = file;
    this.start = start;
    if (changesLine) this.shiftedAt = lastShift = nextMoveTime();
  }

  hasMovedSince(time: number): boolean {
    return this.shiftedAt > time;
  }
}
