import type { MacroEffects } from './macro-table';
import type { SourceFile } from './source-file';
import type { Expansion, Token, TokenRange } from './token';

export interface IncludeRequest {
  readonly name: string;
  readonly isAngled: boolean;
  readonly isNext: boolean;
}

export interface IncludeDirective extends IncludeRequest {
  /** `#import` reads a file only if nothing has yet, and nothing does after it. */
  readonly isImport: boolean;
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
  /** The `#include` that ends it, if one does. */
  include: IncludeDirective | undefined;
  /** It ends between two declarations of an open file. With neither this nor an `#include`, it ends the file. */
  isInterrupted: boolean;
  /** It is the whole of a file, which its include guard skips. */
  isGuardedOut: boolean;
  /** The index of the token after it. */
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
  usesLine: boolean;
  hasGuesses: boolean;
  /** The tokens that macros have made since the last `#include`, at its start and at its end. */
  readonly expandedBefore: number;
  expandedAfter: number;
}

/**
 * A file's text up to the next `#include`, or in an open file up to the next declaration, preprocessed. It is valid
 * wherever the macros that it read have the same values, which is how units share headers and edits spare the rest.
 */
export interface Segment extends Readonly<SegmentContent>, MacroEffects {
  /** These change when an edit elsewhere in the file moves it. */
  file: SourceFile;
  /** The index of its first token in the file. */
  startAt: number;
  resumeAt: number;
}

/** One literal, since V8 makes a hash table of an object that is given this many properties one by one. */
export function emptySegment(file: SourceFile, startAt: number, expandedBefore: number): Segment & SegmentContent {
  return {
    file,
    startAt,
    reads: { ids: [], macros: [] },
    writes: { ids: [], macros: [] },
    tokens: [],
    include: undefined,
    isInterrupted: false,
    isGuardedOut: false,
    resumeAt: 0,
    inactive: [],
    macroUses: [],
    quotedTokens: [],
    problems: [],
    probes: [],
    saysOnce: false,
    counterUses: 0,
    counterStart: undefined,
    usesLine: false,
    hasGuesses: false,
    expandedBefore,
    expandedAfter: expandedBefore,
  };
}
