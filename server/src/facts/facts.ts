/**
 * What the index knows of a project, as plain data that can be cached or sent between threads. `At` is `Origin` while
 * a fact is memoised on its declaration, and `Place` in the index.
 */
import type { Access } from '../semantic/access';
import type { BodyReason, MemberUse } from '../semantic/model';
import type { Banner } from './banner';
import type { Place } from './place';

/** How code without the body refers to a record: by its tag, or by its id if it has none. */
export type RecordKey = string;

/** A record behind `depth` pointers or arrays. */
export interface RecordReference {
  readonly key: RecordKey;
  readonly depth: number;
  readonly isConst: boolean;
}

export interface Marking {
  readonly level: 'private' | 'readonly';
  /** `style` is an underscore that all members of the record have. */
  readonly convention: 'comment' | 'wrapper' | 'macro' | 'name' | 'style';
  /** The marker itself. */
  readonly place: Place;
}

/** `text` is a pointer to `char` or an array of it, and `untyped` a `void *`. */
export type MemberSort = 'integer' | 'real' | 'text' | 'untyped' | 'callback' | 'pointer' | 'array' | 'record';

export interface MemberFact<At = Place> {
  readonly name: string;
  readonly place: At;
  readonly holds?: RecordReference;
  readonly sort: MemberSort;
  /** Kept for records in headers only. */
  readonly mark?: Marking['level'] | 'public';
}

export interface RecordFact<At = Place> {
  readonly id: string;
  readonly key: RecordKey;
  /** `struct tag`, or the typedef name. */
  readonly name: string;
  readonly tag?: string;
  readonly typedefName?: string;
  readonly isUnion?: boolean;
  /** It is packed, has a byte order, or is `volatile` throughout. */
  readonly isWire?: boolean;
  /** Its name. */
  readonly place: At;
  readonly body: At;
  /** `nested` is inside another record's body, `local` inside a function. */
  readonly position: 'top' | 'nested' | 'local';
  /** Members of anonymous records included. */
  readonly members: readonly MemberFact<At>[];
}

/** A typedef of a record or of a pointer to one, or `struct tag;`, or the tag in a header's prototype. */
export interface AliasFact<At = Place> extends RecordReference {
  /** It is `struct tag;` alone. */
  readonly isForward?: boolean;
  readonly typedefName?: string;
  readonly place: At;
}

export interface FunctionFact<At = Place> {
  readonly name: string;
  readonly place: At;
  readonly isDefinition: boolean;
  readonly isStatic: boolean;
  readonly returns?: RecordReference;
  /** The parameters that are records or pointers to them. */
  readonly takes: readonly (RecordReference & { readonly position: number })[];
  readonly parameterCount: number;
  /** The outline of its result, then of each parameter, with commas. Left out when it is static. */
  readonly signature?: string;
  readonly deeds?: readonly Deed[];
}

export type Deed = `${'allocates' | 'frees' | 'fills'} ${RecordKey}`;

/** A declaration of an object with external linkage. */
export interface ObjectFact<At = Place> {
  readonly name: string;
  readonly place: At;
  readonly isDefinition: boolean;
  /** See `shapeOf`. */
  readonly shape: string;
  /** Its declaration without storage class or initialiser. */
  readonly spelled: string;
  readonly holds?: RecordReference;
  readonly isVolatile?: boolean;
  /** From the type's first word through the declarator, where that declares nothing else and can be edited. */
  readonly written?: At;
}

/** A function that does nothing but return or set one member of its first parameter. */
export interface AccessorFact<At = Place> {
  readonly record: string;
  readonly member: string;
  readonly kind: 'getter' | 'setter';
  readonly name: string;
  readonly place: At;
}

/** Kept for records in headers only, and only the first of each kind in a declaration. */
export interface NeedFact<At = Place> {
  readonly record: string;
  readonly reason: BodyReason;
  readonly place: At;
}

/**
 * What a use does to a member or its elements. `update` starts from the record's old values, `acquire` keeps the pointer
 * that a call gives, `store` what the caller gave, and `choose` any other value.
 */
export type Act = 'update' | 'acquire' | 'store' | 'choose' | 'release';

/** Kept for records in headers only. */
export interface MemberUseFact<At = Place> {
  readonly record: string;
  readonly member: string;
  readonly via: MemberUse['via'];
  readonly access: Access;
  readonly place: At;
  /** Its address becomes a pointer through which it can be written. */
  readonly isLent?: boolean;
  readonly act?: Act;
  /** A write that the function makes after testing the record or the value. */
  readonly isChecked?: boolean;
  /** The record is one of the function's own variables. */
  readonly isLocal?: boolean;
  /** The file of the macro that wrote the `->` or `.`, when the name is an argument of that macro. */
  readonly operatorIn?: string;
  readonly marked?: MarkedUse;
}

export interface MarkedUse extends Marking {
  readonly recordName: string;
  readonly key: RecordKey;
  readonly declared: Place;
}

/** Evidence that a record's exact layout matters outside the program. */
export interface ContractFact<At = Place> {
  readonly key: RecordKey;
  /** Completes "its layout is a contract: …". */
  readonly why: string;
  readonly place: At;
}

/** Code that was not typed, by the names in it. It may need any body. */
export interface UnreadFact {
  readonly why: 'inactive' | 'flawed' | 'unresolved' | 'macro';
  readonly place: Place;
  /** Names after `.` or `->`. */
  readonly members: readonly string[];
  /** Other names, except those followed by `*`, which need no body. */
  readonly names: readonly string[];
}

export interface IncludeFact {
  readonly name: string;
  readonly place: Place;
  /** Undefined when it was not found. */
  readonly target?: string;
  readonly isSystem: boolean;
  readonly isAngled: boolean;
  /** It stands inside an `#if` other than the include guard, or inside a declaration. */
  readonly isConditional: boolean;
  /** A `#define` or `#undef` stands right before it, as for a template. */
  readonly isConfigured: boolean;
}

/** An `opaq-ignore` comment. */
export interface SuppressionFact {
  /** The whole comment. */
  readonly place: Place;
  /** The lines that it covers; undefined for the whole file. */
  readonly lines?: readonly [number, number];
  /** Each with the text to delete in order to take it out. */
  readonly rules: readonly { readonly id: string; readonly place: Place; readonly removal: Place }[];
}

/** A comment on a type that tells callers to keep out of it, or only calls it internal. */
export interface Remark {
  readonly says: 'private' | 'internal';
  /** Where the declaration that it stands on begins. */
  readonly line: number;
  readonly place: Place;
}

/** What a file's comments say about the file and its types. */
export interface FileNotes extends Banner {
  readonly remarks: readonly Remark[];
  /** In a file that a tool writes around them, as STM32CubeMX does: the lines that are the user's. */
  readonly userSections?: readonly (readonly [number, number])[];
}

export interface FlawFact<At = Place> {
  readonly place: At;
  readonly reason: string;
}

export interface RuleFact<At = Place> {
  readonly rule: string;
  readonly place: At;
  /** What a review in any file can find it by. */
  readonly keys?: readonly string[];
}

/** The facts that come from typing a declaration. */
export interface DeclarationFacts<At = Place> {
  readonly records: readonly RecordFact<At>[];
  readonly aliases: readonly AliasFact<At>[];
  readonly functions: readonly FunctionFact<At>[];
  readonly objects: readonly ObjectFact<At>[];
  readonly accessors: readonly AccessorFact<At>[];
  readonly needs: readonly NeedFact<At>[];
  readonly contracts: readonly ContractFact<At>[];
  readonly flaws: readonly FlawFact<At>[];
  /** What the rules' `observe` gave, each with fields of its own. */
  readonly ofRules: readonly RuleFact<At>[];
}

/** The facts of one segment of a file. Units that share the segment and agree on its meaning share the block. */
export interface FactBlock extends DeclarationFacts {
  readonly path: string;
  readonly firstLine: number;
  readonly lastLine: number;
  /** It expands `__LINE__`. */
  readonly usesLine?: boolean;
  /** Where each top-level declaration starts, as `line:column`. */
  readonly declarations: readonly string[];
  readonly memberUses: readonly MemberUseFact[];
  readonly unread: readonly UnreadFact[];
  readonly includes: readonly IncludeFact[];
  /** The other files whose declarations or macros it uses. A mere pointer to a tagged record uses none. */
  readonly dependsOn: readonly string[];
  /** The struct and union tags that it mentions. */
  readonly tags: readonly string[];
  /** Those of the whole file, in its first block. */
  readonly suppressions: readonly SuppressionFact[];
  /** Likewise. */
  readonly notes?: FileNotes;
  /** What the preprocessor objected to. */
  readonly problems: readonly FlawFact[];
}

export interface FileVersion {
  readonly path: string;
  readonly digest: string;
  /** Why it could not be read. */
  readonly problem?: string;
}

export interface IncludeLookup {
  readonly name: string;
  readonly isAngled: boolean;
  readonly isNext: boolean;
  readonly from: { readonly path: string; readonly isSystem: boolean; readonly nextDirectory: number };
  /** Undefined when it was not found. */
  readonly target?: string;
}

export interface UnitFacts {
  readonly path: string;
  readonly problems: readonly FlawFact[];
  readonly blocks: readonly FactBlock[];
  /** Every file that was read, system headers too. */
  readonly files: readonly string[];
  /** The contents that it read and the includes that it looked for: what must stay the same for these facts to hold. */
  readonly versions: readonly FileVersion[];
  readonly lookups: readonly IncludeLookup[];
  /** A digest of all in the main file and its flags that the headers' facts depend on. */
  readonly preamble: string;
  /** The unit defines a library's opt-in macro, such as `MBEDTLS_ALLOW_PRIVATE_ACCESS`. */
  readonly allowsPrivateAccess: boolean;
  /** The tags that its own code mentions and its system headers define. */
  readonly systemTags: readonly string[];
}
