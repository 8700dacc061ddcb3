import { siteOf } from '../preprocess/origin';
import type { PlacedSegment } from '../preprocess/preprocessor';
import type { Segment } from '../preprocess/segment';
import type { Token } from '../preprocess/token';
import { cutDeclarations } from './cutter';
import type { Piece, PieceTable } from './piece';

/** The declarations that end within one segment. Shared between units, like the segment. */
export interface Run {
  readonly segment: Segment;
  readonly pieces: readonly Piece[];
  /** The start of a declaration that goes on past an `#include`, as an X-macro list inside an enum does. */
  readonly rest: readonly Token[];
}

export class RunCutter {
  private readonly fresh = new WeakMap<Segment, Run>();
  private readonly continued = new WeakMap<Run, WeakMap<Segment, Run>>();

  constructor(private readonly pieces: PieceTable) {}

  cut(segments: readonly PlacedSegment[]): Run[] {
    let previous: Run | undefined;
    return segments.map(({ segment }) => {
      const known = this.runsAfter(previous);
      const run = known.get(segment) ?? this.cutRun(previous?.rest ?? [], segment);
      known.set(segment, run);
      previous = run;
      return run;
    });
  }

  private runsAfter(previous: Run | undefined): WeakMap<Segment, Run> {
    if (previous === undefined || previous.rest.length === 0) return this.fresh;
    const known = this.continued.get(previous) ?? new WeakMap<Segment, Run>();
    this.continued.set(previous, known);
    return known;
  }

  private cutRun(carried: readonly Token[], segment: Segment): Run {
    const tokens = carried.length > 0 ? carried.concat(segment.tokens) : segment.tokens;
    // A declaration may run into an included file, but not out of the file that starts it.
    const beganElsewhere = carried.length > 0 && siteOf(carried[0]).file !== segment.file;
    const { cuts, restAt } = cutDeclarations(tokens, segment.include !== undefined || beganElsewhere);
    return { segment, pieces: cuts.map((cut) => this.pieces.pieceOf(tokens, cut)), rest: tokens.slice(restAt) };
  }
}
