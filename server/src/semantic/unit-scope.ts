import { textOf } from '../preprocess/names';
import type { Piece } from '../syntax/piece';
import type { Run } from '../syntax/runs';
import { resolved } from '../types/queries';
import type { Type } from '../types/type';
import { bindPiece, checkPiece } from './check-piece';
import { DeclarationTable, NO_ENTRY } from './declaration-table';
import type { Checked, Entity, Language } from './model';
import { RecordingScope, type Answering, type Question, type Read } from './recording-scope';
import type { FileScope, Scope } from './scope';

/** What a result was worked out from, besides tokens. It holds in any unit that agrees. */
export interface Grounds {
  readonly language: Language;
  readonly reads: readonly Read[];
}

export interface Variant<Value> extends Grounds {
  readonly value: Value;
  /** An older result for the same piece. */
  older: Variant<Value> | undefined;
}

export interface PieceMemo<Value> {
  get(piece: Piece): Variant<Value> | undefined;
  set(piece: Piece, latest: Variant<Value>): unknown;
}

const MAX_VARIANTS = 8;
/** Headers that include each other without guards repeat a declaration thousands of times. */
const MAX_VAGUE_DECLARATIONS = 32;
const LONG_DECLARATION_TOKENS = 3000;
const bindings: PieceMemo<Scope> = {
  get: (piece) => piece.bindings as Variant<Scope> | undefined,
  set: (piece, latest) => (piece.bindings = latest),
};

/** The file scope of one translation unit. A declaration is parsed when a name that it may declare is first asked for. */
export class UnitScope implements Answering {
  readonly pieces: Piece[] = [];
  private readonly names: DeclarationTable;
  private readonly tags: DeclarationTable;
  private readonly bound: (Variant<Scope> | undefined)[];
  private longOnes: Map<number, Checked> | undefined;

  constructor(
    runs: readonly Run[],
    readonly language: Language,
  ) {
    for (const run of runs) for (const piece of run.pieces) this.pieces.push(piece);
    this.names = new DeclarationTable(runs, 'names');
    this.tags = new DeclarationTable(runs, 'tags');
    this.bound = new Array<undefined>(this.pieces.length);
  }

  /** For an open file, where a hover would otherwise wait for a long function to be typed again. */
  keepLongDeclarations(): void {
    this.longOnes ??= new Map();
  }

  check(order: number): Checked {
    return this.longOnes?.get(order) ?? checkPiece(this.pieces[order], this.language, this.before(order));
  }

  /** The scope as the piece at `order` sees it; by default, as it is at the end of the unit. */
  before(order: number = this.pieces.length): FileScope {
    return new RecordingScope(this, order);
  }

  /** An earlier `digest` of the piece that holds here too. */
  recall<Value>(order: number, memo: PieceMemo<Value>): Variant<Value> | undefined {
    return this.fitting(memo.get(this.pieces[order]), order);
  }

  /** Checks the piece and remembers `digest` of it, which must keep to what it can learn from its argument. */
  digest<Value>(order: number, memo: PieceMemo<Value>, digest: (checked: Checked) => Value): Variant<Value> {
    const piece = this.pieces[order];
    const file = new RecordingScope(this, order);
    const checked = checkPiece(piece, this.language, file, (top) => {
      this.bound[order] ??= this.fitting(bindings.get(piece), order) ?? this.remember(piece, bindings, top, file);
    });
    if (piece.tokens.length > LONG_DECLARATION_TOKENS) this.longOnes?.set(order, checked);
    return this.remember(piece, memo, digest(checked), file);
  }

  /** What the results for the pieces from `first` on rest on, taken together and as seen from before them. */
  groundsOf(first: number, results: readonly Grounds[]): Grounds {
    const reads = new Map<string, Read>();
    for (const grounds of [...results, ...this.bound.slice(first, first + results.length)]) {
      for (const { question, id } of grounds?.reads ?? []) {
        const key = question + id;
        if (!reads.has(key)) reads.set(key, { question, id, answer: this.answer(question, id, first) });
      }
    }
    return { language: this.language, reads: [...reads.values()] };
  }

  agreesWith({ language, reads }: Grounds, order: number): boolean {
    if (language !== this.language) return false;
    for (const { question, id, answer } of reads) if (this.answer(question, id, order) !== answer) return false;
    return true;
  }

  answer(question: Question, id: number, before: number): unknown {
    if (question === 'find') return this.find(id, before);
    if (question === 'findTag') return this.findTag(id, before);
    return question === 'isInHeader' ? this.isInHeader(id) : this.tags.latest(id) !== NO_ENTRY;
  }

  private isInHeader(id: number): boolean {
    const { names } = this;
    for (let entry = names.latest(id); entry !== NO_ENTRY; entry = names.earlier(entry))
      if (!this.pieces[names.orderOf(entry)].isInCFile) return true;
    return false;
  }

  private find(id: number, before: number): Entity | undefined {
    const { names } = this;
    let fallback: Entity | undefined;
    let vague = 0;
    for (let entry = names.latestBefore(id, before); entry !== NO_ENTRY; entry = names.earlier(entry)) {
      const entity = this.binding(names.orderOf(entry)).names?.get(textOf(id));
      const isOnlyOne = fallback === undefined && names.earlier(entry) === NO_ENTRY;
      if (entity && (isOnlyOne || !saysLittle(entity))) return entity;
      fallback ??= entity;
      if (entity && ++vague === MAX_VAGUE_DECLARATIONS) break;
    }
    return fallback;
  }

  private findTag(id: number, before: number): Type | undefined {
    const { tags } = this;
    const entry = tags.latestBefore(id, before);
    return entry === NO_ENTRY ? undefined : this.binding(tags.orderOf(entry)).tags?.get(textOf(id));
  }

  private binding(order: number): Scope {
    return (this.bound[order] ??= this.bind(order)).value;
  }

  private bind(order: number): Variant<Scope> {
    const piece = this.pieces[order];
    const known = this.fitting(bindings.get(piece.head ?? piece), order);
    if (known) return known;
    const file = new RecordingScope(this, order);
    return this.remember(piece.head ?? piece, bindings, bindPiece(piece, this.language, file), file);
  }

  private fitting<Value>(latest: Variant<Value> | undefined, order: number): Variant<Value> | undefined {
    let variant = latest;
    while (variant && !this.agreesWith(variant, order)) variant = variant.older;
    return variant;
  }

  private remember<Value>(key: Piece, memo: PieceMemo<Value>, value: Value, { reads }: RecordingScope): Variant<Value> {
    // A copy has no spare capacity.
    const variant = { language: this.language, reads: reads.slice(), value, older: memo.get(key) };
    let oldest: Variant<Value> | undefined = variant;
    for (let count = 1; oldest && count < MAX_VARIANTS; count++) oldest = oldest.older;
    if (oldest) oldest.older = undefined;
    memo.set(key, variant);
    return variant;
  }
}

/** An earlier declaration of the same name may tell more. */
function saysLittle({ kind, type }: Entity): boolean {
  const plain = resolved(type);
  if (kind === 'unreadable') return true;
  return (plain.kind === 'array' && plain.length === undefined) || (plain.kind === 'function' && !plain.parameters);
}
