import type { Piece } from '../syntax/piece';
import { resolved } from '../types/queries';
import type { Type } from '../types/type';
import { bindPiece, checkPiece } from './check-piece';
import type { Checked, Entity, Language } from './model';
import type { FileScope, Scope } from './scope';

/** Questions that were put to the file scope, and the answers. */
interface Read {
  readonly question: keyof FileScope;
  readonly name: string;
  readonly answer: unknown;
}

interface Variant<Value> {
  readonly language: Language;
  readonly reads: readonly Read[];
  readonly value: Value;
}

/** Results per piece. One is reused in any unit whose file scope gives the answers that it was computed from. */
export type PieceMemo<Value> = WeakMap<Piece, Variant<Value>[]>;

const MAX_VARIANTS = 8;
const bindings: PieceMemo<Scope> = new WeakMap();

/** The file scope of one translation unit. A declaration is parsed when a name that it may declare is first asked for. */
export class UnitScope {
  private readonly byName = new Map<string, number | number[]>();
  private readonly byTag = new Map<string, number | number[]>();
  private readonly bound: (Scope | undefined)[];

  constructor(
    readonly pieces: readonly Piece[],
    readonly language: Language,
  ) {
    this.bound = new Array<Scope | undefined>(pieces.length);
    for (let order = 0; order < pieces.length; order++) {
      const { names, tags } = pieces[order].declares;
      for (const name of names) addOrder(this.byName, name, order);
      for (const tag of tags) addOrder(this.byTag, tag, order);
    }
  }

  check(order: number): Checked {
    return checkPiece(this.pieces[order], this.language, this.before(order));
  }

  /** `digest` of the checked piece, reused where possible. It must keep to what it can learn from its argument. */
  digest<Value>(order: number, memo: PieceMemo<Value>, digest: (checked: Checked) => Value): Value {
    const piece = this.pieces[order];
    return this.memoised(piece, order, memo, (file) => digest(checkPiece(piece, this.language, file)));
  }

  /** The scope as the piece at `order` sees it; by default, as it is at the end of the unit. */
  before(order: number = this.pieces.length): FileScope {
    return {
      find: (name) => this.find(name, order),
      findTag: (tag) => this.findTag(tag, order),
      definesTagAnywhere: (tag) => this.byTag.has(tag),
      isInHeader: (name) => this.isInHeader(name),
    };
  }

  private isInHeader(name: string): boolean {
    return [this.byName.get(name) ?? []].flat().some((order) => !this.pieces[order].file.path.endsWith('.c'));
  }

  private find(name: string, before: number): Entity | undefined {
    const orders = this.byName.get(name);
    if (orders === undefined) return undefined;
    if (typeof orders === 'number') return orders < before ? this.binding(orders).names?.get(name) : undefined;
    let fallback: Entity | undefined;
    for (let index = orders.length - 1; index >= 0; index--) {
      const entity = orders[index] < before ? this.binding(orders[index]).names?.get(name) : undefined;
      if (entity && !saysLittle(entity)) return entity;
      fallback ??= entity;
    }
    return fallback;
  }

  private findTag(tag: string, before: number): Type | undefined {
    const orders = this.byTag.get(tag);
    const order = typeof orders === 'number' ? orders : orders?.findLast((candidate) => candidate < before);
    return order !== undefined && order < before ? this.binding(order).tags?.get(tag) : undefined;
  }

  private binding(order: number): Scope {
    let scope = this.bound[order];
    if (scope === undefined) {
      const piece = this.pieces[order];
      scope = this.memoised(piece.head ?? piece, order, bindings, (file) => bindPiece(piece, this.language, file));
      this.bound[order] = scope;
    }
    return scope;
  }

  private memoised<Value>(
    key: Piece,
    order: number,
    memo: PieceMemo<Value>,
    compute: (file: FileScope) => Value,
  ): Value {
    const variants = memo.get(key) ?? [];
    for (const { language, reads, value } of variants) {
      if (language === this.language && reads.every((read) => this.answer(read, order) === read.answer)) return value;
    }
    const reads: Read[] = [];
    const value = compute(recording(this.before(order), reads));
    memo.set(key, [{ language: this.language, reads, value }, ...variants.slice(0, MAX_VARIANTS - 1)]);
    return value;
  }

  private answer({ question, name }: Read, order: number): unknown {
    if (question === 'find') return this.find(name, order);
    if (question === 'isInHeader') return this.isInHeader(name);
    return question === 'findTag' ? this.findTag(name, order) : this.byTag.has(name);
  }
}

function addOrder(table: Map<string, number | number[]>, name: string, order: number): void {
  const known = table.get(name);
  if (known === undefined) table.set(name, order);
  else if (typeof known === 'number') table.set(name, [known, order]);
  else known.push(order);
}

/** An earlier declaration of the same name may tell more. */
function saysLittle({ kind, type }: Entity): boolean {
  const plain = resolved(type);
  if (kind === 'unreadable') return true;
  return (plain.kind === 'array' && plain.length === undefined) || (plain.kind === 'function' && !plain.parameters);
}

function recording(file: FileScope, reads: Read[]): FileScope {
  const remembering = <Answer>(
    question: keyof FileScope,
    ask: (name: string) => Answer,
  ): ((name: string) => Answer) => {
    const answers = new Map<string, Answer>();
    return (name) => {
      const known = answers.get(name);
      if (known !== undefined || answers.has(name)) return known as Answer;
      const answer = ask(name);
      answers.set(name, answer);
      reads.push({ question, name, answer });
      return answer;
    };
  };
  return {
    find: remembering('find', file.find),
    findTag: remembering('findTag', file.findTag),
    definesTagAnywhere: remembering('definesTagAnywhere', file.definesTagAnywhere),
    isInHeader: remembering('isInHeader', file.isInHeader),
  };
}
