import { isCSource } from '../environment/language';
import type { PlacedSegment } from '../preprocess/preprocessor';

/** With its share of declarations and facts, a token takes about 200 bytes. */
const MAX_TOKENS = 2_000_000;
/** A header serves many units, and a `.c` file only its own after an edit. */
const WEIGHT_OF_SOURCES = 2;

/** Decides which files stay in memory for the next unit or edit. */
export class Retention {
  /** Token counts, written and expanded, by path; the least recently used first. */
  private readonly weights = new Map<string, number>();
  private total = 0;

  get paths(): string[] {
    return [...this.weights.keys()];
  }

  /** Notes what a unit has read, and gives the files that should make room for it. */
  use(segments: readonly PlacedSegment[]): string[] {
    const used = new Map<string, number>();
    for (const { segment } of segments) {
      const { path, written } = segment.file;
      used.set(path, (used.get(path) ?? written.length) + segment.tokens.length);
    }
    for (const [path, tokens] of used) {
      const weight = isCSource(path) ? tokens * WEIGHT_OF_SOURCES : tokens;
      this.forget(path);
      this.weights.set(path, weight);
      this.total += weight;
    }
    const unused: string[] = [];
    let excess = this.total - MAX_TOKENS;
    for (const [path, weight] of this.weights) {
      if (excess <= 0 || used.has(path)) break;
      unused.push(path);
      excess -= weight;
    }
    return unused;
  }

  forget(path: string): void {
    this.total -= this.weights.get(path) ?? 0;
    this.weights.delete(path);
  }
}
