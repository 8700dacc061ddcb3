import type { Located } from '../facts/locator';
import type { Place } from '../facts/place';
import type { Workspace } from '../project/workspace';
import type { Checked } from '../semantic/model';
import type { Origin } from '../types/type';

export type Severity = 'hint' | 'info' | 'warning' | 'error';

export interface TextEdit {
  readonly place: Place;
  readonly text: string;
}

/** Worked out by `refactor/` when the user asks for it. */
export interface RefactorRequest {
  readonly action: string;
  /** A record's id. */
  readonly record: string;
  readonly member?: string;
  /** The use that the fix was offered on. */
  readonly at?: Place;
}

export interface Fix {
  readonly title: string;
  /** Safe fixes keep the meaning of working code, and may be applied unseen. */
  readonly isSafe: boolean;
  readonly change: { readonly edits: readonly TextEdit[] } | { readonly refactor: RefactorRequest };
}

export interface Related {
  readonly place: Place;
  readonly message: string;
}

export interface Report {
  readonly place: Place;
  readonly message: string;
  readonly related?: readonly Related[];
  readonly fixes?: readonly Fix[];
  /** Of a rule's reports in one file with the same idiom, the first stands for all. */
  readonly idiom?: string;
}

/** A report that is put into words only if it is shown, for rules whose reports mostly fold into one. */
export interface Sketch extends Pick<Report, 'place' | 'idiom'> {
  complete(): Report;
}

export interface Finding extends Required<Omit<Report, 'idiom'>> {
  readonly rule: string;
  readonly severity: Severity;
}

export interface Observed {
  readonly place: Origin;
  /** What a review in any file can find it by. */
  readonly keys?: readonly string[];
}

export interface Review<Fact> {
  readonly workspace: Workspace;
  /** Only reports in this file are kept. */
  readonly path: string;
  /** What `observe` found in this file, or in macros that this file defines. */
  readonly facts: readonly Located<Fact>[];
}

/** The rule reference, `opaq explain` and the settings schema come from this. */
export interface RuleDescription {
  readonly id: string;
  readonly defaultSeverity: Severity | 'off';
  readonly summary: string;
  readonly why: string;
  readonly quietOn?: string;
  readonly fix?: string;
  /** MISRA and CERT ids. */
  readonly standards?: readonly string[];
  /** Examples, which run as tests. See `filesOfExample`. */
  readonly bad: string;
  readonly good: string;
}

/** `moreThanPrototype` is any declaration but a plain one of a function, which most in headers are. */
export type Need = 'moreThanPrototype' | 'expressions' | 'casts' | 'records';

export interface Rule<Fact extends Observed = Observed, Result = Report | Sketch> extends RuleDescription {
  /** Such a rule says nothing until the index is complete. */
  readonly needsWholeProject: boolean;
  /** How many reports of one idiom a file may have before the first stands for all. By default, one. */
  readonly maxRepeats?: number;
  /** Spares `observe` the declarations in which it can find nothing. */
  readonly needs?: Need;
  /**
   * Plain data from one declaration. It is memoised while the declaration and what it uses stay the same, so it may
   * depend on nothing but `checked`, and not on comments or positions. Each `Origin` in it becomes a `Place`.
   */
  observe?(checked: Checked): Fact[];
  review(review: Review<Fact>): Result[];
}
