import { isHeader } from '../../environment/language';
import type { AccessorFact, FunctionFact, MemberFact, MemberUseFact, RecordFact } from '../../facts/facts';
import type { Place } from '../../facts/place';
import { ACCESSORS_BY_RECORD, FUNCTIONS_BY_NAME } from '../../index/lookups';
import { isPrivateHeader } from '../../model/file-kinds';
import { ownerOf } from '../../model/ownership';
import { hasMoreReaches, isLeak, type Reach } from '../../model/reaches';
import { memberNamed } from '../../project/records';
import type { Workspace } from '../../project/workspace';
import type { Fix, Related } from '../rule';
import { refactorFix } from './fixes';

export function nameOfRecord({ record, use }: Reach): string {
  return record?.name ?? use.marked?.recordName ?? '';
}

export function declarationOfMember({ record, use }: Reach): Place {
  return use.marked?.declared ?? (memberNamed(record as RecordFact, use.member) as MemberFact).place;
}

export function evidenceFor(reach: Reach): Related[] {
  const {
    marking,
    use: { member, place },
  } = reach;
  const word = marking?.level === 'private' ? 'private' : 'read-only';
  return [
    { place: declarationOfMember(reach), message: `\`${member}\` is declared here` },
    ...(marking?.convention === 'comment' ? [{ place: marking.place, message: `and marked ${word} here` }] : []),
    ...(place.inMacro ? [{ place: { ...place, inMacro: undefined }, message: 'the macro is used here' }] : []),
  ];
}

/** Past this many reaches into one record, the first in each file stands for the rest there. */
const MAX_SINGLE_FINDINGS = 20;

export function idiomOf(workspace: Workspace, { record, verdict }: Reach): string | undefined {
  if (record === undefined) return undefined;
  const isPlain = verdict === 'plain';
  const counts = (reach: Reach): boolean => isPlain || isLeak(workspace, reach);
  const isWidespread = workspace.index.track(idiomOf, `${isPlain} ${record.id}`, () =>
    hasMoreReaches(workspace, record, MAX_SINGLE_FINDINGS, counts),
  );
  return isWidespread ? record.id : undefined;
}

/** The accessor that a reach goes around, where `bypassed-accessor` is the rule to say so. */
export function bypassedBy(
  workspace: Workspace,
  { use, record, verdict, marking, isWrite }: Reach,
): FunctionFact | undefined {
  const isUnmarked = (verdict === 'foreign' || verdict === 'plain') && marking === undefined;
  if (!isUnmarked || !record || use.via !== 'access' || use.place.inMacro || (isWrite && use.access === 'read'))
    return undefined;
  const name = accessorFor(workspace, use);
  return name === undefined ? undefined : ownerOf(workspace, record).api.find((fact) => fact.name === name);
}

/** The accessor that does what this use does, if a header that the user has in sight declares one. */
export function accessorFor(
  workspace: Workspace,
  use: Pick<MemberUseFact, 'record' | 'member' | 'access' | 'place'>,
): string | undefined {
  const { record, member, access, place } = use;
  if (workspace.index.findUnordered(ACCESSORS_BY_RECORD, record).length === 0) return undefined;
  const inSight = workspace.index.derive(accessorFor, `${record} ${place.path}`, () =>
    accessorsInSight(workspace, record, place.path),
  );
  const find = (kind: AccessorFact['kind']): string | undefined =>
    inSight.find((fact) => fact.member === member && fact.kind === kind)?.name;
  if (access === 'modify') return find('getter') && find('setter');
  return access === 'read' ? find('getter') : access === 'write' ? find('setter') : undefined;
}

function accessorsInSight({ index, root }: Workspace, record: string, user: string): AccessorFact[] {
  const isOffered = (path: string): boolean =>
    isHeader(path) && index.shareUnit(path, user) && !isPrivateHeader(root, path);
  return index
    .find(ACCESSORS_BY_RECORD, record)
    .filter(({ name }) => index.find(FUNCTIONS_BY_NAME, name).some(({ place }) => isOffered(place.path)));
}

export function accessorFix(
  use: Pick<MemberUseFact, 'record' | 'member' | 'place'>,
  existing: string | undefined,
): Fix {
  const { record, member, place } = use;
  const title = existing ? `Use accessor \`${existing}()\`` : `Add accessor for \`${member}\``;
  return refactorFix(title, { action: 'accessors', record, member, at: place });
}

export function accessorFixes(workspace: Workspace, reach: Reach, existing: string | undefined): Fix[] {
  const { use } = reach;
  const isRewritable =
    use.via === 'access' && !use.place.inMacro && workspace.isOwnFile(declarationOfMember(reach).path);
  return isRewritable ? [accessorFix(use, existing)] : [];
}
