import { extentOf } from '../preprocess/origin';
import type { PreprocessedUnit } from '../preprocess/preprocessor';
import type { SourceFile } from '../preprocess/source-file';
import type { Checked, Language } from '../semantic/model';
import { UnitScope } from '../semantic/unit-scope';
import type { Piece } from '../syntax/piece';
import type { Run } from '../syntax/runs';
import type { Flags } from './flags';

/** One translation unit, preprocessed and cut. Its declarations are typed on demand, by their order in it. */
export class Unit {
  readonly pieces: Piece[] = [];
  readonly scope: UnitScope;

  constructor(
    readonly main: SourceFile,
    readonly flags: Flags,
    readonly preprocessed: PreprocessedUnit,
    /** One for each of its segments. */
    readonly runs: readonly Run[],
    readonly language: Language,
  ) {
    for (const run of runs) for (const piece of run.pieces) this.pieces.push(piece);
    this.scope = new UnitScope(this.pieces, language);
  }

  /** The names of the includes that were not found. */
  get missingIncludes(): string[] {
    return [
      ...new Set(this.preprocessed.inclusions.filter(({ found }) => !found).map(({ directive }) => directive.name)),
    ];
  }

  reads(path: string): boolean {
    return this.runs.some(({ segment }) => segment.file.path === path);
  }

  /** The orders of the declarations that start in a file. */
  ordersIn(path: string): number[] {
    return this.pieces.flatMap((piece, order) => (piece.file.path === path ? [order] : []));
  }

  check(order: number): Checked {
    return this.scope.check(order);
  }

  /** The declarations at an offset of a file. A macro use may make several. */
  checkAt(path: string, offset: number): Checked[] {
    const orders = this.ordersIn(path).filter((order) => {
      const { tokens } = this.pieces[order];
      const { start, end } = extentOf(tokens, { from: 0, to: tokens.length });
      return start <= offset && offset <= end;
    });
    return orders.map((order) => this.check(order));
  }
}
