import { NONE } from '../base/lists';
import { intern } from '../preprocess/names';
import { siteOf } from '../preprocess/origin';
import type { PlacedSegment } from '../preprocess/preprocessor';
import type { Segment } from '../preprocess/segment';
import type { SourceFile } from '../preprocess/source-file';
import type { Token } from '../preprocess/token';
import { cutDeclarations } from './cutter';
import type { DeclaredNames } from './declared-names';
import type { Piece } from './piece';
import type { PieceTable } from './piece-table';

export type Namespace = keyof DeclaredNames;

/** The declarations that end within one segment. Shared between units, like the segment. */
export class Run {
  /** The version of the segment's file under which its pieces are listed. */
  listedIn: SourceFile;
  /** Its facts, kept here for the same reason as a piece's. */
  blocks: readonly unknown[] = NONE;
  private readonly declared: Record<Namespace, number[] | undefined> = { names: undefined, tags: undefined };

  constructor(
    readonly segment: Segment,
    readonly pieces: readonly Piece[],
    /** The start of a declaration that goes on past an `#include`, as an X-macro list inside an enum does. */
    readonly rest: readonly Token[],
  ) {
    this.listedIn = segment.file;
  }

  /** For each name that it may declare, the name's id and then the index of the piece. */
  declares(namespace: Namespace): readonly number[] {
    if (this.pieces.length === 0) return NONE;
    let pairs = this.declared[namespace];
    if (pairs) return pairs;
    this.declared[namespace] = pairs = [];
    for (const [index, piece] of this.pieces.entries())
      for (const name of piece.declares[namespace]) pairs.push(intern(name).id, index);
    return pairs;
  }
}

export class RunCutter {
  private readonly fresh = new WeakMap<Segment, Run>();
  private readonly continued = new WeakMap<Run, WeakMap<Segment, Run>>();

  constructor(private readonly pieces: PieceTable) {}

  cut(segments: readonly PlacedSegment[]): Run[] {
    let previous: Run | undefined;
    return segments.map(({ segment }) => {
      const known = this.runsAfter(previous);
      let run = known.get(segment);
      if (run === undefined) known.set(segment, (run = this.cutRun(previous?.rest ?? [], segment)));
      if (run.listedIn !== segment.file) for (const piece of run.pieces) this.pieces.keep(piece);
      run.listedIn = segment.file;
      previous = run;
      return run;
    });
  }

  forget({ segments }: SourceFile): void {
    for (const segment of [...segments.values()].flat()) this.fresh.delete(segment);
  }

  private runsAfter(previous: Run | undefined): WeakMap<Segment, Run> {
    if (previous === undefined || previous.rest.length === 0) return this.fresh;
    const known = this.continued.get(previous) ?? new WeakMap<Segment, Run>();
    this.continued.set(previous, known);
    return known;
  }

  private cutRun(carried: readonly Token[], segment: Segment): Run {
    const tokens = carried.length > 0 ? carried.concat(segment.tokens) : segment.tokens;
    const endsFile = segment.include === undefined && !segment.isInterrupted;
    // A declaration may run into an included file, but not out of the file that starts it.
    const mayGoOn = (first: Token): boolean => !endsFile || siteOf(first).file !== segment.file;
    const { cuts, restAt } = cutDeclarations(tokens, mayGoOn);
    const pieces = cuts.map((cut) => this.pieces.pieceOf(tokens, cut));
    return new Run(segment, pieces, tokens.slice(restAt));
  }
}
