import type { Statement } from './ast';
import type { Keywords } from './keywords';
import { checkSize } from './limits';
import { lowerStatement } from './lower-statement';
import { Lowering } from './lowering';
import { Normaliser } from './normaliser';
import type { Piece } from './piece';
import { NotUnderstood, flawAt, type Flaw, type ReadContext } from './rendering';

export interface ReadOptions {
  readonly keywords: Keywords;
  readonly settled: ReadonlyMap<number, boolean>;
  isTypedefName(name: string): boolean;
}

export interface ReadPiece {
  /** Undefined when nothing of it could be read. */
  readonly item: Statement | undefined;
  readonly flaws: readonly Flaw[];
}

/** Normalises, parses and lowers a piece. With `headOnly`, a function definition is read as its prototype. */
export function readPiece(piece: Piece, headOnly: boolean, options: ReadOptions): ReadPiece {
  checkSize(((headOnly && piece.head) || piece).tokens);
  const { keywords, settled } = options;
  let hasGuessed = false;
  const isTypedefName = (name: string): boolean => options.isTypedefName(name) && (hasGuessed = true);
  const read = attempt(piece, headOnly, { keywords, settled, isTypedefName });
  if (read.flaws.length === 0 || !hasGuessed) return read;
  // A variable that hides a typedef can turn a guess into a syntax error.
  const cautious = attempt(piece, headOnly, { keywords, settled, isTypedefName: () => false });
  return cautious.flaws.length === 0 ? cautious : read;
}

function attempt(piece: Piece, headOnly: boolean, options: ReadOptions): ReadPiece {
  const { keywords, settled, isTypedefName } = options;
  const context: ReadContext = { keywords, settled, isTypedefName, tokens: piece.tokens, flaws: [] };
  try {
    const normaliser = normalise(piece, headOnly, context);
    const l = new Lowering(normaliser, 'top', 0, normaliser.rendering.count, 0);
    const node = l.root;
    const item = lowerStatement(l, node);
    const isAsm = item.kind === 'expression' && (item.expression?.kind ?? 'asm') === 'asm';
    if (item.kind === 'control' || item.kind === 'block' || (item.kind === 'expression' && !isAsm)) l.fail(node);
    return { item, flaws: context.flaws };
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    return { item: undefined, flaws: [...context.flaws, flawAt(piece.tokens, error.at)] };
  }
}

function normalise({ tokens, head, bodyStart }: Piece, headOnly: boolean, context: ReadContext): Normaliser {
  const headEnd = head?.tokens.length ?? tokens.length;
  const normaliser = new Normaliser(context, head !== undefined, headOnly ? headEnd : tokens.length);
  normaliser.render({ from: 0, to: headEnd });
  if (head === undefined || headOnly) {
    const isFinished = normaliser.written() === ';';
    if (!isFinished && !head) context.flaws.push({ at: headEnd - 1, reason: 'a semicolon is missing' });
    if (!isFinished) normaliser.insert(';');
    return normaliser;
  }
  // The grammar misreads old-style parameter declarations, so they go into a block around the body.
  const isOldStyle = bodyStart !== headEnd;
  if (isOldStyle) {
    normaliser.enter('block', '}');
    normaliser.insert('{');
  }
  normaliser.render({ from: headEnd, to: tokens.length });
  if (isOldStyle) normaliser.insert(normaliser.leave(normaliser.frame.closer));
  normaliser.closeAll();
  return normaliser;
}
