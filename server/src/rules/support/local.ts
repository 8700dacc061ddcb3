/** For findings that one declaration is enough to word in full. */
import type { Located } from '../../facts/locator';
import { originIn } from '../../facts/observe';
import type { Place } from '../../facts/place';
import { editableExtentOf } from '../../preprocess/origin';
import type { TokenRange } from '../../preprocess/token';
import type { Workspace } from '../../project/workspace';
import type { Checked } from '../../semantic/model';
import { tokensOf } from '../../syntax/piece';
import type { Origin } from '../../types/type';
import type { Fix, Observed, Report, Rule, RuleDescription } from '../rule';
import { endOf, lineEndIn, startOf } from './fixes';

export interface Spot extends Observed {
  /** All of it stands in a macro's body, so the macro is where to act. */
  readonly blamesMacro?: boolean;
}

export interface LocalEdit {
  readonly place: Origin;
  readonly text: string;
  /** Without one, the text replaces the place. */
  readonly side?: 'before' | 'after';
}

export interface LocalFix {
  readonly title: string;
  readonly isSafe?: boolean;
  readonly edits: readonly LocalEdit[];
}

export interface LocalFinding extends Spot {
  readonly message: string;
  /** It holds only if this is the project's own code. */
  readonly restsOn?: Origin;
  readonly related?: readonly { readonly place: Origin; readonly message: string }[];
  readonly fix?: LocalFix;
  readonly idiom?: string;
}

export function spot(checked: Checked, range: TokenRange): Spot {
  const { tokens } = checked.piece;
  const { expansion } = tokens[range.from];
  const isOwn = expansion && tokens.slice(range.from, range.to).every((token) => token.expansion === expansion);
  // A macro that stands for just this is a name for it, and may suit its other uses.
  const blamesMacro = isOwn && !editableExtentOf(tokens, range);
  return { place: originIn(checked, range), blamesMacro: blamesMacro || undefined };
}

export function placeOfSpot(workspace: Workspace, { place, blamesMacro }: Located<Spot>): Place {
  return blamesMacro && place.inMacro && workspace.isOwnFile(place.inMacro.path) ? place.inMacro : place;
}

/** Undefined when an edit would have to cut into a macro's expansion. */
export function localFix(title: string, edits: readonly LocalEdit[], isSafe?: boolean): LocalFix | undefined {
  return edits.every(({ place }) => editableExtentOf(tokensOf(place), place)) ? { title, edits, isSafe } : undefined;
}

export function fixesOf(workspace: Workspace, fix: Located<LocalFix> | undefined): Fix[] {
  if (!fix?.edits.every(({ place }) => workspace.isOwnFile(place.path))) return [];
  const edits = fix.edits.map(({ place, text, side }) => ({
    place: side === 'before' ? startOf(place) : side === 'after' ? endOf(place) : place,
    text: text.includes('\n') ? text.replaceAll('\n', lineEndIn(workspace, place.path)) : text,
  }));
  return [{ title: fix.title, isSafe: fix.isSafe ?? false, change: { edits } }];
}

export function reportOf(workspace: Workspace, finding: Located<LocalFinding>): Report {
  const { message, related, fix, idiom } = finding;
  const place = placeOfSpot(workspace, finding);
  return { place, message, related, idiom, fixes: place === finding.place ? fixesOf(workspace, fix) : [] };
}

/** A rule that needs no index. It is not asked about half-typed declarations outside functions. */
export function localRule(
  description: RuleDescription & Pick<Rule, 'needs' | 'maxRepeats'>,
  find: (checked: Checked) => LocalFinding[],
): Rule<LocalFinding, Report> {
  return {
    ...description,
    needsWholeProject: false,
    observe: (checked) => (isTrustworthy(checked) ? find(checked) : []),
    review: ({ workspace, facts }) =>
      facts
        .filter(({ restsOn }) => !restsOn || workspace.isOwnFile(restsOn.path))
        .map((fact) => reportOf(workspace, fact)),
  };
}

/** A half-typed declaration outside a function may be read as something that the user does not mean. */
export function isTrustworthy({ flaws, item }: Checked): boolean {
  return flaws.length === 0 || item?.kind === 'function';
}
