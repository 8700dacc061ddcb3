import { nestingOf, type Token } from '../../preprocess/token';
import type { Piece } from '../../syntax/piece';
import type { Unit } from '../../units/unit';

const isTagAt = (tokens: readonly Token[], at: number): boolean =>
  tokens[at].kind === 'identifier' && /^(struct|union)$/.test(tokens[at - 1]?.text);

/** The tags that these declarations are the first to name, in a parameter list. Each is a type of that list alone. */
export function tagsOfParametersAlone(unit: Unit, pieces: readonly Piece[]): Token[] {
  return pieces.flatMap((piece) => {
    const { tokens } = piece.head ?? piece;
    const isNamedIn = (earlier: readonly Token[], tag: string): boolean =>
      earlier.some(({ text }, at) => text === tag && isTagAt(earlier, at));
    let depth = 0;
    return tokens.filter((token, at) => {
      depth += token.text === '(' || token.text === ')' ? nestingOf(token) : 0;
      if (depth === 0 || !isTagAt(tokens, at) || isNamedIn(tokens.slice(0, at), token.text)) return false;
      const earlier = unit.pieces.slice(0, unit.pieces.indexOf(piece));
      return earlier.findLast((other) => isNamedIn((other.head ?? other).tokens, token.text)) === undefined;
    });
  });
}
