import { writtenAt } from '../facts/place';
import { MARKED_USES_BY_FILE } from '../project/lookups';
import { isTrusted } from '../project/ownership';
import { basename } from '../project/paths';
import type { Fix, Report, Rule } from './rule';

export const privateAccess: Rule = {
  id: 'private-access',
  defaultSeverity: 'warning',
  summary: 'A client uses a private member.',
  needsWholeProject: true,
  review({ workspace, path }) {
    const { index } = workspace;
    return index.find(MARKED_USES_BY_FILE, path).flatMap(({ record, member, via, place, marked }): Report[] => {
      if (marked?.level !== 'private' || isTrusted(workspace, { id: record, key: marked.key }, path)) return [];
      const hasOptedIn = index.unitsReading(place.path).some((unit) => index.unit(unit)?.allowsPrivateAccess);
      if (marked.convention === 'wrapper' && hasOptedIn) return [];
      const accessor: Fix = {
        title: `Add accessor for \`${member}\``,
        isSafe: false,
        change: { refactor: { action: 'accessors', record, member, at: place } },
      };
      return [
        {
          place: writtenAt(place),
          message: `\`${member}\` is a private member of \`${marked.recordName}\`; only the module of ${basename(marked.declared.path)} should touch it.`,
          related: [
            { place: marked.declared, message: `\`${member}\` is declared here` },
            ...(marked.convention === 'comment' ? [{ place: marked.place, message: 'and marked private here' }] : []),
          ],
          fixes: via === 'access' && workspace.isOwnFile(marked.declared.path) ? [accessor] : [],
        },
      ];
    });
  },
};
