import { siteOf } from '../preprocess/origin';
import type { SourceFile } from '../preprocess/source-file';
import { UNDER_MS_STRUCT, type Token } from '../preprocess/token';
import type { Origin } from '../types/type';
import type { Cut } from './cutter';
import { scanDeclaredNames, type DeclaredNames } from './declared-names';

/**
 * One top-level declaration. The object stays the same while its tokens read the same, across units and across
 * edits that only move it, so everything worked out about it is kept by token index and memoised on it.
 */
export class Piece {
  readonly path: string;
  readonly isInCFile: boolean;
  private scanned: DeclaredNames | undefined;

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
}

let moves = 0;

/** Rises whenever some piece gets new tokens. */
export const moveCount = (): number => moves;

export function tokensOf(origin: Origin): readonly Token[] {
  return (origin.piece as Piece).tokens;
}

interface Generation {
  readonly file: SourceFile;
  readonly byHash: Map<number, Piece[]>;
  readonly previous: Map<number, Piece[]> | undefined;
}

/** Edits to a macro make new pieces in files that do not change. Past this many, old ones are let go. */
const MAX_PIECES_PER_TOKEN = 0.5;

export class PieceTable {
  private readonly generations = new Map<string, Generation>();

  pieceOf(tokens: readonly Token[], cut: Cut): Piece {
    const own = tokens.slice(cut.from, cut.to);
    if (cut.headEnd === undefined || cut.bodyStart === undefined) return this.intern(own, undefined, undefined);
    const head = this.intern(tokens.slice(cut.from, cut.headEnd), undefined, undefined);
    return this.intern(own, head, cut.bodyStart - cut.from);
  }

  forget(path: string): void {
    this.generations.delete(path);
  }

  private intern(tokens: readonly Token[], head: Piece | undefined, bodyStart: number | undefined): Piece {
    const { byHash, previous } = this.generationOf(siteOf(tokens[0]).file);
    // Heads tell functions apart, and going through their bodies once more would cost.
    const hash = head ? hashOf(head.tokens) ^ tokens.length : hashOf(tokens);
    const fits = (piece: Piece): boolean => piece.head === head && readsTheSame(piece.tokens, tokens);
    const current = byHash.get(hash) ?? [];
    let piece = current.find(fits);
    if (piece === undefined) {
      piece = previous?.get(hash)?.find(fits) ?? new Piece(tokens, head, bodyStart);
      current.push(piece);
      byHash.set(hash, current);
    }
    if (piece.tokens !== tokens && hasMoved(piece.tokens, tokens)) {
      piece.tokens = tokens;
      moves++;
    }
    return piece;
  }

  private generationOf(file: SourceFile): Generation {
    const known = this.generations.get(file.path);
    if (known?.file === file && known.byHash.size < 4096 + file.tokens.length * MAX_PIECES_PER_TOKEN) return known;
    const generation = { file, byHash: new Map<number, Piece[]>(), previous: known?.byHash };
    this.generations.set(file.path, generation);
    return generation;
  }
}

/** Whether some of the tokens now lie in a newer version of their file. */
function hasMoved(known: readonly Token[], tokens: readonly Token[]): boolean {
  return known.some(
    (token, index) => token.file !== tokens[index].file || siteOf(token).file !== siteOf(tokens[index]).file,
  );
}

function hashOf(tokens: readonly Token[]): number {
  let hash = tokens.length;
  for (const { name, text } of tokens) {
    hash = (Math.imul(hash, 31) + (name ? name.id : text.charCodeAt(0) + text.charCodeAt(text.length - 1) * 128)) | 0;
  }
  return hash >> 1;
}

function readsTheSame(known: readonly Token[], tokens: readonly Token[]): boolean {
  if (known.length !== tokens.length) return false;
  for (let index = 0; index < known.length; index++) {
    const a = known[index];
    const b = tokens[index];
    if (a !== b && (a.text !== b.text || !hasSamePragmas(a, b) || a.guess !== b.guess || !hasSameOrigin(a, b)))
      return false;
  }
  return true;
}

function hasSamePragmas(a: Token, b: Token): boolean {
  return a.pack === b.pack && ((a.flags ^ b.flags) & UNDER_MS_STRUCT) === 0;
}

/** The same place, or a place in another version of the same file. */
function hasSameOrigin(a: Token, b: Token): boolean {
  if (a.file === b.file ? a.start !== b.start : a.file.path !== b.file.path) return false;
  if (a.expansion === undefined || b.expansion === undefined) return a.expansion === b.expansion;
  return a.expansion.name.text === b.expansion.name.text && hasSameOrigin(a.expansion.name, b.expansion.name);
}
