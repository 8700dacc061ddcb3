import { siteOf } from '../preprocess/origin';
import type { SourceFile } from '../preprocess/source-file';
import { anyShiftedSince, nextMoveTime, type Movable, type Stretch } from '../preprocess/stretch';
import type { Token } from '../preprocess/token';
import type { Origin } from '../types/type';
import { scanDeclaredNames, type DeclaredNames } from './declared-names';

/**
 * One top-level declaration. The object stays the same while its tokens read the same, across units and across
 * edits that only move it, so everything worked out about it is kept by token index and memoised on it.
 */
export class Piece implements Movable {
  readonly path: string;
  readonly isInCFile: boolean;
  /**
   * For the layers above. In a `WeakMap` they would outlast V8's quick collections, and take a whole `.c` file's tokens
   * with them into the old generation.
   */
  bindings: unknown = undefined;
  observations: unknown = undefined;
  private scanned: DeclaredNames | undefined;
  private movedAt = 0;
  private stretches: readonly Stretch[] | undefined;

  constructor(
    /** Replaced by equal tokens at their new positions after an edit. */
    public tokens: readonly Token[],
    /** For a function definition: its head, which is all that other declarations depend on. */
    readonly head: Piece | undefined,
    readonly bodyStart: number | undefined,
  ) {
    this.path = this.file.path;
    this.isInCFile = this.path.endsWith('.c');
  }

  get declares(): DeclaredNames {
    return this.head?.declares ?? (this.scanned ??= scanDeclaredNames(this.tokens));
  }

  /** The file in which it is written, or in which the macro that makes it is used. */
  get file(): SourceFile {
    return siteOf(this.tokens[0]).file;
  }

  moveTo(tokens: readonly Token[]): void {
    this.tokens.forEach(({ isEvaluated }, index) => isEvaluated && (tokens[index].isEvaluated = true));
    this.tokens = tokens;
    this.stretches = undefined;
    this.movedAt = nextMoveTime();
  }

  hasMovedSince(time: number): boolean {
    if (this.movedAt > time) return true;
    return (
      anyShiftedSince(time) && (this.stretches ??= stretchesOf(this.tokens)).some((one) => one.hasMovedSince(time))
    );
  }
}

/** Where the tokens are written, and where the macros that made them are used. */
function stretchesOf(tokens: readonly Token[]): Stretch[] {
  const stretches = new Set<Stretch>();
  let previous: Token | undefined;
  for (const token of tokens) {
    if (token.stretch === previous?.stretch && token.expansion === previous.expansion) continue;
    stretches.add((previous = token).stretch);
    for (let use = token.expansion; use; use = use.name.expansion)
      stretches.add(use.name.stretch).add(use.last.stretch);
  }
  return [...stretches];
}

export function tokensOf(origin: Origin): readonly Token[] {
  return (origin.piece as Piece).tokens;
}
