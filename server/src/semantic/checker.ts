import type { Abi } from '../layout/abi';
import type { Token, TokenRange } from '../preprocess/token';
import type { Declaration, ExpressionOf, Statement } from '../syntax/ast';
import type { Piece } from '../syntax/piece';
import type { ReadPiece } from '../syntax/read-piece';
import type { Flaw } from '../syntax/rendering';
import type { Origin, RecordDefinition, RecordType, Type } from '../types/type';
import type {
  BodyUse,
  Checked,
  Declared,
  Entity,
  Initialization,
  Language,
  MemberUse,
  SoughtKind,
  Typed,
  TypeMention,
} from './model';
import { Scope, type FileScope } from './scope';

/** The state of checking one piece. The work is done by the functions in this folder that take it as `c`. */
export class Checker implements Checked {
  readonly item: Statement | undefined;
  readonly flaws: readonly Flaw[];
  readonly strays: readonly TokenRange[];
  readonly expressions: Typed[] = [];
  readonly byKind: { [Kind in SoughtKind]: Typed<ExpressionOf<Kind>>[] } = {
    name: [],
    member: [],
    index: [],
    call: [],
    unary: [],
    cast: [],
    assignment: [],
  };
  readonly conversions: Typed[] = [];
  readonly declared: Declared[] = [];
  readonly declarations: Declaration[] = [];
  readonly returns: Typed[] = [];
  readonly records: RecordDefinition[] = [];
  readonly memberUses: MemberUse[] = [];
  readonly bodyUses: BodyUse[] = [];
  readonly typeMentions: TypeMention[] = [];
  readonly initializations: Initialization[] = [];
  readonly unresolvedMembers: number[] = [];
  answers: Map<object, unknown> | undefined = undefined;
  /** Names that were parsed as a value but are a type (true), or the other way round. */
  readonly misread = new Map<number, boolean>();
  /** What this piece declares at file scope. */
  readonly top = new Scope(undefined);
  scope = this.top;
  returnType: Type | undefined;
  /** The records whose bodies are being read, outermost first. */
  readonly openRecords: { readonly id: string; readonly tag: string | undefined }[] = [];

  constructor(
    readonly piece: Piece,
    read: ReadPiece,
    readonly language: Language,
    readonly file: FileScope,
  ) {
    this.item = read.item;
    this.flaws = read.flaws;
    this.strays = read.strays;
  }

  get tokens(): readonly Token[] {
    return this.piece.tokens;
  }

  get abi(): Abi {
    return this.language.abi;
  }

  origin({ from, to }: TokenRange): Origin {
    return { piece: this.piece, from, to };
  }

  originAt(at: number): Origin {
    return { piece: this.piece, from: at, to: at + 1 };
  }

  /** Notes a parameter or a function definition, which is no item of a declaration. */
  noteLone(
    entity: Entity,
    { specifiers, declarator }: Pick<Declared, 'specifiers' | 'declarator'>,
    isDefinition: boolean,
  ): void {
    this.declared.push({
      entity,
      specifiers,
      declarator,
      declaration: undefined,
      item: undefined,
      value: undefined,
      isDefinition,
    });
  }

  convert(value: Typed, type: Type | undefined): void {
    value.convertedTo = type;
    if (type) this.conversions.push(value);
  }

  inScope<Result>(work: () => Result, scope: Scope = new Scope(this.scope)): Result {
    const outer = this.scope;
    this.scope = scope;
    const result = work();
    this.scope = outer;
    return result;
  }

  lookUp(name: string): Entity | undefined {
    return this.scope.find(name) ?? this.file.find(name);
  }

  declareUnreadable(name: string, type: Type, at: number): void {
    const scope = this.scope === this.top ? 'file' : 'block';
    this.scope.declare({
      kind: 'unreadable',
      name,
      type,
      scope,
      storage: undefined,
      alignments: [],
      origin: this.originAt(at),
    });
  }

  /** The record with its body if one is in sight, or an unknown type if its body was not understood. */
  withBody(type: RecordType): Type {
    const found = this.taggedLike(type);
    if (found?.kind === 'unknown') return found;
    return found?.kind === 'record' && found.definition ? { ...type, definition: found.definition } : type;
  }

  definitionOf(type: RecordType): RecordDefinition | undefined {
    const found = this.taggedLike(type);
    return found?.kind === 'record' ? found.definition : type.definition;
  }

  /** What the tag of a record without a body stands for now. */
  taggedLike({ definition, tag, block }: RecordType): Type | undefined {
    if (definition || tag === undefined) return undefined;
    return block ? (block as Scope).tags?.get(tag) : (this.top.tags?.get(tag) ?? this.file.findTag(tag));
  }

  completed(type: Type): Type {
    if (type.kind === 'record') return this.withBody(type);
    if (type.kind === 'enum' && !type.definition && type.tag) {
      const found = this.scope.findTag(type.tag) ?? this.file.findTag(type.tag);
      return found?.kind === 'enum' ? { ...type, definition: found.definition } : type;
    }
    if (type.kind !== 'typedef' && type.kind !== 'atomic') return type;
    const inner = type.kind === 'typedef' ? type.aliased : type.value;
    const complete = this.completed(inner);
    if (complete === inner) return type;
    return type.kind === 'typedef' ? { ...type, aliased: complete } : { ...type, value: complete };
  }
}
