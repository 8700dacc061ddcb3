import { siteOf } from '../preprocess/origin';
import type { SourceFile } from '../preprocess/source-file';
import { FROM_LINE, UNDER_MS_STRUCT, type Token } from '../preprocess/token';
import type { Cut } from './cutter';
import { Piece } from './piece';

interface Generation {
  readonly file: SourceFile;
  readonly byHash: Map<number, Piece[]>;
  readonly previous: Map<number, Piece[]> | undefined;
}

/** Edits to a macro make new pieces in files that do not change. Past this many, old ones are let go. */
const MAX_PIECES_PER_TOKEN = 0.5;

/** Gives the same piece for tokens that read the same. */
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

  /** Lists a piece under the new version of its file, to which its tokens have been carried over. */
  keep(piece: Piece): void {
    if (piece.head) this.keep(piece.head);
    const { byHash } = this.generationOf(piece.file);
    const hash = hashOf(piece.tokens, piece.head);
    const current = byHash.get(hash) ?? [];
    if (!current.includes(piece)) byHash.set(hash, [...current, piece]);
  }

  private intern(tokens: readonly Token[], head: Piece | undefined, bodyStart: number | undefined): Piece {
    const { byHash, previous } = this.generationOf(siteOf(tokens[0]).file);
    const hash = hashOf(tokens, head);
    const fits = (piece: Piece): boolean => piece.head === head && readsTheSame(piece.tokens, tokens);
    const current = byHash.get(hash) ?? [];
    const known = current.find(fits);
    if (known) {
      if (known.tokens.some((token, index) => isOfOtherVersion(token, tokens[index]))) known.moveTo(tokens);
      return known;
    }
    // Even with the very same tokens, the comments between them may be new.
    const older = previous?.get(hash)?.find(fits);
    older?.moveTo(tokens);
    const piece = older ?? new Piece(tokens, head, bodyStart);
    byHash.set(hash, [...current, piece]);
    return piece;
  }

  private generationOf(file: SourceFile): Generation {
    const known = this.generations.get(file.path);
    if (known?.file === file && known.byHash.size < 4096 + file.written.length * MAX_PIECES_PER_TOKEN) return known;
    const generation = { file, byHash: new Map<number, Piece[]>(), previous: known?.byHash };
    this.generations.set(file.path, generation);
    return generation;
  }
}

/** For two tokens with the same origin. */
function isOfOtherVersion(a: Token, b: Token): boolean {
  if (a === b) return false;
  if (a.file !== b.file) return true;
  return a.expansion !== undefined && b.expansion !== undefined && isOfOtherVersion(a.expansion.name, b.expansion.name);
}

/** Heads tell functions apart, and going through their bodies once more would cost. */
function hashOf(tokens: readonly Token[], head?: Piece): number {
  if (head) return hashOf(head.tokens) ^ tokens.length;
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
    if (a !== b && (!hasSameText(a, b) || !hasSamePragmas(a, b) || a.guess !== b.guess || !hasSameOrigin(a, b)))
      return false;
  }
  return true;
}

/** A new line would otherwise have every function below it typed again, if it holds an `assert`. */
function hasSameText(known: Token, token: Token): boolean {
  return known.text === token.text || ((known.flags & token.flags & FROM_LINE) !== 0 && !known.isEvaluated);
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
