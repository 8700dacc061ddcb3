/** What checking one top-level declaration yields. Positions are token indexes in its piece. */
import type { Abi } from '../layout/abi';
import type { Token, TokenRange } from '../preprocess/token';
import type {
  BaseType,
  Declaration,
  DeclaratorItem,
  Declarator,
  Expression,
  ExpressionOf,
  InitializerEntry,
  InitializerList,
  Specifiers,
  Statement,
} from '../syntax/ast';
import type { Keywords } from '../syntax/keywords';
import type { Piece } from '../syntax/piece';
import type { Flaw } from '../syntax/rendering';
import type {
  AlignmentRequest,
  EnumDefinition,
  Member,
  Origin,
  RecordDefinition,
  RecordType,
  Type,
  Unknown,
} from '../types/type';
import type { FileScope } from './scope';

/** Everything besides tokens that the meaning of a declaration depends on. Equal ones are the same object. */
export interface Language {
  readonly abi: Abi;
  readonly keywords: Keywords;
  /** Those of C23, where no flag names the standard. They are tried on what can't be read without them. */
  readonly laterKeywords: Keywords | undefined;
  readonly standard: number;
  readonly msExtensions: boolean;
  readonly strictAliasing: boolean;
  /** Some `#include` of the unit was not found. */
  readonly lacksHeaders: boolean;
  /** The compiler may see more than we do: a header is missing or stood in for, or the flags are guessed. */
  readonly isApproximate: boolean;
}

/** What an ordinary identifier names. `unreadable` comes from a declaration that was not understood. */
export interface Entity {
  readonly kind: 'object' | 'function' | 'typedef' | 'enumerator' | 'unreadable';
  readonly name: string;
  /** For a typedef, the type named by it, name included. */
  readonly type: Type;
  readonly scope: 'file' | 'block' | 'parameter';
  readonly storage: string | undefined;
  readonly alignments: readonly AlignmentRequest[];
  /** Of an enumerator or a `constexpr` object. */
  readonly value?: bigint | Unknown;
  /** Of a `constexpr` record: the integers in it, by the names that lead to them, as in `.size.width`. */
  readonly parts?: ReadonlyMap<string, bigint | Unknown>;
  readonly enumeration?: EnumDefinition;
  /** Its name. */
  readonly origin: Origin;
}

export interface Typed<Node extends Expression = Expression> {
  readonly node: Node;
  /** Before arrays decay and qualifiers go. */
  readonly type: Type;
  /** In source order; a call's callee comes first. */
  readonly operands: readonly Typed[];
  parent: Typed | undefined;
  /** What a name names. */
  entity: Entity | undefined;
  /** The type that a cast, compound literal, `sizeof` or `offsetof` is about. */
  subject: Type | undefined;
  /** The type that assignment, initialisation, a prototype or `return` converts it to. */
  convertedTo: Type | undefined;
  member: MemberUse | undefined;
  /** Set where typing already has the value, as for `offsetof`. See `constants.ts` for the rest. */
  value: bigint | Unknown | undefined;
  /** The first token. */
  readonly token: Token;
  /** The operand whose value it has: of parentheses, `_Generic` and `__builtin_choose_expr`. */
  chosen: Typed | undefined;
}

export interface Declared {
  readonly entity: Entity;
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
  /** Undefined for parameters and function definitions. */
  readonly declaration: Declaration | undefined;
  readonly item: DeclaratorItem | undefined;
  /** The initialiser, unless it is a list. */
  readonly value: Typed | undefined;
  /** A function with a body, or an object that is not merely `extern`. */
  readonly isDefinition: boolean;
}

export interface MemberUse {
  /** The record in which the name was looked up. */
  readonly record: RecordDefinition;
  /** Any anonymous records on the way, then the member. */
  readonly path: readonly Member[];
  readonly at: number;
  readonly via: 'access' | 'designator' | 'offsetof';
  expression: Typed | undefined;
}

export type BodyReason =
  | 'variable'
  | 'member'
  | 'element'
  | 'parameter'
  | 'return'
  /** By value in a prototype. C allows that without the body, but nobody can call the function. */
  | 'signature'
  | 'sizeof'
  | 'offsetof'
  | 'dereference'
  | 'access'
  | 'arithmetic'
  | 'value'
  | 'literal';

/** A place that needs a record's body. `definition` is undefined when it does not have it. */
export interface BodyUse extends TokenRange {
  readonly type: RecordType;
  readonly definition: RecordDefinition | undefined;
  readonly reason: BodyReason;
  readonly expression: Typed | undefined;
}

/** A typedef name or a tagged type where it is written. */
export interface TypeMention extends TokenRange {
  readonly type: Type;
  readonly node: BaseType;
}

export type Step = { readonly record: RecordDefinition; readonly member: Member } | { readonly index: number };

/** A braced list, and the subobject that each entry sets. An entry's path is undefined where it can't be known. */
export interface Initialization {
  readonly list: InitializerList;
  readonly type: Type;
  readonly entries: readonly {
    readonly entry: InitializerEntry;
    readonly path: readonly Step[] | undefined;
    readonly value: Typed | undefined;
  }[];
}

export type SoughtKind = 'name' | 'member' | 'index' | 'call' | 'unary' | 'cast' | 'assignment';

export interface Checked {
  readonly piece: Piece;
  readonly language: Language;
  /** What was declared before this piece. */
  readonly file: FileScope;
  readonly item: Statement | undefined;
  /** Empty when the declaration was understood in full. */
  readonly flaws: readonly Flaw[];
  /** Words that were passed over as macros that are not defined. They may have meant anything. */
  readonly strays: readonly TokenRange[];
  /** Operands before the expressions that hold them. */
  readonly expressions: readonly Typed[];
  /** Those of the commonly sought kinds again, so that nothing has to go through them all. */
  readonly byKind: { readonly [Kind in SoughtKind]: readonly Typed<ExpressionOf<Kind>>[] };
  /** Those that have a `convertedTo`. */
  readonly conversions: readonly Typed[];
  readonly declared: readonly Declared[];
  /** Every declaration at any depth, members included, even those that declare nothing. */
  readonly declarations: readonly Declaration[];
  readonly returns: readonly Typed[];
  readonly records: readonly RecordDefinition[];
  readonly memberUses: readonly MemberUse[];
  readonly bodyUses: readonly BodyUse[];
  readonly typeMentions: readonly TypeMention[];
  readonly initializations: readonly Initialization[];
  /** Member names whose record could not be worked out. */
  readonly unresolvedMembers: readonly number[];
  /** For the layers above. Kept anywhere else, they would keep the whole unit alive. */
  answers: Map<object, unknown> | undefined;
  /** The body as seen from the end of this declaration. */
  definitionOf(type: RecordType): RecordDefinition | undefined;
  /** `type` with the body attached to any record that it holds by value, ready to be measured. */
  completed(type: Type): Type;
  /** What a name means at file scope, before or in this declaration. */
  lookUp(name: string): Entity | undefined;
}
