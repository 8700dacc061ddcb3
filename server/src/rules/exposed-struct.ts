import { globMatcher } from '../config/globs';
import type { RecordFact } from '../facts/facts';
import { doubtsAbout } from '../project/doubts';
import { isHeader, isPrivateHeader } from '../project/file-kinds';
import { CONTRACTS_BY_KEY, FUNCTIONS_BY_KEY, NEEDS_BY_RECORD, RECORDS_BY_FILE } from '../project/lookups';
import { ownerOf } from '../project/ownership';
import { basename, relative } from '../project/paths';
import type { Workspace } from '../project/workspace';
import type { Report, Rule } from './rule';

export const exposedStruct: Rule = {
  id: 'exposed-struct',
  defaultSeverity: 'info',
  summary: 'A body in a header that only one .c file needs.',
  needsWholeProject: true,
  review({ workspace, path }) {
    const { index, root, settings } = workspace;
    if (!isHeader(path) || isPrivateHeader(root, path) || globMatcher(settings.publicHeaders)(relative(root, path)))
      return [];
    const candidates = index
      .find(RECORDS_BY_FILE, path)
      .filter((record) => record.position === 'top' && (record.tag ?? record.typedefName));
    return candidates.flatMap((record) => reportOn(workspace, record) ?? []);
  },
};

function reportOn(workspace: Workspace, record: RecordFact): Report | undefined {
  const { index } = workspace;
  const needs = index.find(NEEDS_BY_RECORD, record.id);
  const source = needs[0]?.place.path;
  if (!source?.endsWith('.c') || needs.some(({ place }) => place.path !== source) || record.body.inMacro)
    return undefined;
  if (!ownerOf(workspace, record).sources.includes(source)) return undefined;
  if (index.find(CONTRACTS_BY_KEY, record.key).length > 0 || isForCallers(workspace, record)) return undefined;
  if (doubtsAbout(workspace, record).some(({ place }) => place.path !== source)) return undefined;
  const file = basename(source);
  return {
    place: record.place,
    message: `Only ${file} needs the body of \`${record.name}\`, but every file that includes ${basename(record.place.path)} can reach its members.`,
    related: [{ place: needs[0].place, message: `${file} uses the body here` }],
    fixes: [
      {
        title: `Move \`${record.name}\` to ${file}`,
        isSafe: false,
        change: { refactor: { action: 'move', record: record.id } },
      },
    ],
  };
}

/** If the API only takes one, callers must fill it in. If it only yields one, they can do nothing but read it. */
function isForCallers({ index }: Workspace, { key }: RecordFact): boolean {
  const api = index.find(FUNCTIONS_BY_KEY, key).filter(({ place }) => isHeader(place.path));
  const depths = api.flatMap(({ takes }) => takes.filter((taken) => taken.key === key).map(({ depth }) => depth));
  return depths.includes(1) !== (depths.includes(2) || api.some(({ returns }) => returns?.key === key));
}
