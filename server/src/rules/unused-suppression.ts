import { closest } from 'fastest-levenshtein';
import { gather } from '../base/lists';
import type { SuppressionFact } from '../facts/facts';
import type { Workspace } from '../project/workspace';
import type { Finding, Report, Rule } from './rule';
import { editFix } from './support/fixes';

export const unusedSuppression: Rule = {
  id: 'unused-suppression',
  defaultSeverity: 'hint',
  summary: 'An `opaq-ignore` comment that suppresses nothing, or names no rule.',
  why: 'A stale suppression hides the next real finding on its line, and a misspelt one never worked.',
  quietOn: 'Rules that are switched off, and code in an inactive `#if` branch.',
  fix: 'Removes it (safe), or corrects the id.',
  bad: `
    // opaq-ignore: sizeof-pointer
    int count;`,
  good: `
    #define TEXT char *
    // opaq-ignore: pointer-macro
    TEXT name, initial;`,
  needsWholeProject: true,
  // It needs the findings of all other rules, so `findingsIn` calls `unusedSuppressions` after them.
  review: () => [],
};

export function suppressionsOf({ index }: Workspace, path: string): readonly SuppressionFact[] {
  return index.blocksIn(path).find(({ suppressions }) => suppressions.length > 0)?.suppressions ?? [];
}

type Found = Pick<Finding, 'rule' | 'place'>;

export function suppresses({ lines, rules }: SuppressionFact, { rule, place }: Found): boolean {
  return rules.some(({ id }) => id === rule) && (!lines || (lines[0] <= place.line && place.line <= lines[1]));
}

export function unusedSuppressions(
  workspace: Workspace,
  suppressions: readonly SuppressionFact[],
  findings: readonly Found[],
  { all, active }: { all: readonly Rule[]; active: readonly Rule[] },
): Report[] {
  const ids = all.map(({ id }) => id);
  return gather(suppressions, (suppression) =>
    gather(suppression.rules, ({ id, place, removal }): Report[] => {
      if (!ids.includes(id)) {
        const nearest = closest(id, ids);
        const fixes = [editFix(`Change to \`${nearest}\``, [{ place, text: nearest }])];
        return [{ place, message: `There is no rule \`${id}\`; did you mean \`${nearest}\`?`, fixes }];
      }
      const isUsed = findings.some((finding) => finding.rule === id && suppresses(suppression, finding));
      const isJudged = id !== unusedSuppression.id && active.some((rule) => rule.id === id);
      if (isUsed || !isJudged || coversUnreadCode(workspace, suppression)) return [];
      const message = `\`${id}\` finds nothing ${suppression.lines ? 'here' : 'in this file'}, so this suppression can go.`;
      return [
        {
          place,
          message,
          fixes: [{ ...editFix('Remove the suppression', [{ place: removal, text: '' }]), isSafe: true }],
        },
      ];
    }),
  );
}

/** Another configuration, or a machine that has the missing header, may need the suppression. */
function coversUnreadCode({ index }: Workspace, { place, lines }: SuppressionFact): boolean {
  const [first, last] = lines ?? [1, Infinity];
  return index.blocksIn(place.path).some(
    ({ unread, includes }) =>
      includes.some(({ target }) => target === undefined) ||
      unread.some(({ why, place: code, names }) => {
        const isCode = why !== 'macro' && (lines !== undefined || why !== 'inactive' || names.length > 0);
        return isCode && code.line <= last && first <= code.endLine;
      }),
  );
}
