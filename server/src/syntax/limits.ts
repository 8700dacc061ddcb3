import { LimitError } from '../preprocess/limits';
import type { Token } from '../preprocess/token';

/** Keeps the parser's heap, which can't shrink and ends at 2 GB, well below that. */
const MAX_DECLARATION_TOKENS = 1_000_000;
const MAX_BRACKET_DEPTH = 400;
/** Every later step recurses over the tree. An operator in a chain adds one level, and an `else if` two. */
const MAX_TREE_DEPTH = 1500;

export function checkSize(tokens: readonly Token[]): void {
  if (tokens.length > MAX_DECLARATION_TOKENS) {
    throw new LimitError(`the declaration is longer than the limit of ${MAX_DECLARATION_TOKENS} tokens`);
  }
}

export function checkBracketDepth(depth: number): void {
  if (depth > MAX_BRACKET_DEPTH) throw new LimitError(`brackets nest deeper than the limit of ${MAX_BRACKET_DEPTH}`);
}

export function checkTreeDepth(depth: number): void {
  if (depth > MAX_TREE_DEPTH)
    throw new LimitError(`the syntax nests deeper than the limit of ${MAX_TREE_DEPTH} levels`);
}
