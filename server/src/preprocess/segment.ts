import type { MacroEffects } from './macro-table';
import type { SourceFile } from './source-file';
import type { Expansion, Token, TokenRange } from './token';

export interface IncludeRequest {
  readonly name: string;
  readonly isAngled: boolean;
  readonly isNext: boolean;
}

export interface IncludeDirective extends IncludeRequest {
  /** The directive's first and last token. */
  readonly first: Token;
  readonly last: Token;
}

export interface Problem {
  readonly token: Token;
  readonly message: string;
}

/** What reading a stretch of a file found, apart from macro values. */
export interface SegmentContent {
  readonly tokens: Token[];
  /** The `#include` that ends it, and the index of the token after that. Without one, it ends the file. */
  include: IncludeDirective | undefined;
  resumeAt: number;
  /** Branches of conditionals that were not taken, in the file's own tokens. */
  readonly inactive: TokenRange[];
  /** The macro uses written in the file, outside directives. */
  readonly macroUses: Expansion[];
  /** Tokens written in the file that some macro turned into a string or pasted. */
  readonly quotedTokens: Token[];
  readonly problems: Problem[];
  /** What `__has_include` asked, and the answer. */
  readonly probes: { readonly request: IncludeRequest; readonly exists: boolean }[];
  saysOnce: boolean;
  counterUses: number;
  /** Where `__COUNTER__` stood at the start, if more than generated names depends on that. */
  counterStart: number | undefined;
}

/**
 * A file's text from its start or an `#include` up to the next `#include`, preprocessed. It is valid wherever the
 * macros that it read have the same values, whatever else was included before, which is how units share headers.
 */
export interface Segment extends Readonly<SegmentContent>, MacroEffects {
  readonly file: SourceFile;
  /** The index of its first token in the file. */
  readonly startAt: number;
}
