/** Every use of a member outside its module, and what is wrong with it, if anything. */
import { gather, NONE } from '../base/lists';
import { counted } from '../base/words';
import { isHeader } from '../environment/language';
import { isNumber, isSetting } from '../facts/conduct';
import type { FactBlock, Marking, MemberFact, MemberUseFact, RecordFact } from '../facts/facts';
import { comparePlaces, writtenAt } from '../facts/place';
import { MACRO_USES_BY_FILE, MEMBER_USES_BY_RECORD, RECORDS_BY_ID } from '../index/lookups';
import { aboutRecord, memberNamed } from '../project/records';
import type { Workspace } from '../project/workspace';
import { addTo } from '../units/workspace-files';
import { inputsOf, kindOf, remarkOn } from './kinds';
import { methodsOf, type Method } from './lifecycle';
import { moduleOf } from './modules';
import { standingOf, type RecordIdentity, type Standing } from './ownership';
import { hasRole, takesAdvice } from './roles';

/** `foreign` goes against the design, and `private` and `readonly` against a marker. `plain` is a use of data. */
export type Verdict = 'free' | 'plain' | 'foreign' | 'private' | 'readonly';

export interface Reach {
  readonly use: MemberUseFact;
  /** Undefined for a record of a system header, which only markers protect. */
  readonly record: RecordFact | undefined;
  readonly isWrite: boolean;
  readonly verdict: Verdict;
  /** What marks the member, or the whole record. */
  readonly marking: Marking | undefined;
}

/** Those that are written in a file, or in its macros, and are not free. */
export function reachesFrom(workspace: Workspace, path: string): readonly Reach[] {
  const { index } = workspace;
  const judged = (uses: readonly MemberUseFact[]): Reach[] =>
    gather(uses, (use) => reachOf(workspace, use)).filter(({ verdict }) => verdict !== 'free');
  const inPlace = (block: FactBlock): readonly Reach[] =>
    block.memberUses.length === 0
      ? NONE
      : index.track(block, 'reaches', () => judged(block.memberUses.filter(({ place }) => !place.inMacro)));
  return index.derive(reachesFrom, path, () =>
    gather(index.blocksIn(path), inPlace).concat(judged(index.find(MACRO_USES_BY_FILE, path))),
  );
}

/** In order of place, each once however many units read it. */
export function reachesInto(workspace: Workspace, { id }: RecordFact): readonly Reach[] {
  const { index } = workspace;
  return index.derive(reachesInto, id, () => {
    const byPlace = new Map<string, Reach>();
    for (const reach of gather(index.find(MEMBER_USES_BY_RECORD, id), (use) => reachOf(workspace, use))) {
      const key = whereWritten(reach);
      if (!byPlace.get(key)?.isWrite) byPlace.set(key, reach);
    }
    return [...byPlace.values()].sort((a, b) => comparePlaces(writtenAt(a.use.place), writtenAt(b.use.place)));
  });
}

/** The reaches that make a record leak: those that go against its design, in the project's own code. */
export function leaksOf(workspace: Workspace, record: RecordFact): readonly Reach[] {
  return workspace.index.derive(leaksOf, record.id, () =>
    reachesInto(workspace, record).filter((reach) => isLeak(workspace, reach)),
  );
}

export function isLeak(workspace: Workspace, { verdict, use }: Reach): boolean {
  return verdict !== 'free' && verdict !== 'plain' && takesAdvice(workspace, writtenAt(use.place));
}

/** Whether reaches that count are written in more than `limit` places. It looks no further than it must. */
export function hasMoreReaches(
  workspace: Workspace,
  { id }: RecordFact,
  limit: number,
  counts: (reach: Reach) => boolean,
): boolean {
  const places = new Set<string>();
  return workspace.index.findUnordered(MEMBER_USES_BY_RECORD, id).some((use) => {
    const reach = reachOf(workspace, use);
    return reach !== undefined && counts(reach) && places.add(whereWritten(reach)).size > limit;
  });
}

function whereWritten({ use }: Reach): string {
  const { path, line, column } = writtenAt(use.place);
  return `${path} ${line} ${column}`;
}

/** Code in the owner's macros is the owner's, and so is whatever the owner expands. */
function standingOfAuthors(
  workspace: Workspace,
  record: RecordIdentity,
  { place, operatorIn }: MemberUseFact,
): Standing {
  const own = standingOf(workspace, record, place.path);
  if (own === 'owner' || (!place.inMacro && operatorIn === undefined)) return own;
  const others = gather(
    [place.inMacro?.path, operatorIn],
    (path) => path && standingOf(workspace, record, path),
  ) as Standing[];
  return others.includes('owner') ? 'owner' : others.includes('library') ? 'library' : own;
}

function reachOf(workspace: Workspace, use: MemberUseFact): Reach | undefined {
  const record = workspace.index.find(RECORDS_BY_ID, use.record).at(0);
  const identity = record ?? (use.marked && { id: use.record, key: use.marked.key });
  const standing = identity && standingOfAuthors(workspace, identity, use);
  if (standing === undefined || standing === 'owner') return undefined;
  // Arrays and structs are often passed without `const` to code that only looks, but a number's address is for writing.
  const lent = use.isLent && record && memberNamed(record, use.member);
  const isWrite = isSetting(use.act) || (lent ? isNumber(lent.sort) : false);
  const marking = markingOn(workspace, use, record);
  return { use, record, isWrite, marking, verdict: verdictOn(workspace, { use, record, isWrite, marking }, standing) };
}

function markingOn(
  workspace: Workspace,
  { marked, member }: MemberUseFact,
  record: RecordFact | undefined,
): Marking | undefined {
  if (marked && marked.convention !== 'style') return marked;
  if (record === undefined || memberNamed(record, member)?.mark === 'public') return undefined;
  const remark = remarkOn(workspace, record);
  if (remark?.says === 'private') return { level: 'private', convention: 'comment', place: remark.place };
  // Underscores on every member may be only a style, unless the owner keeps that member up to date.
  const isKept = ({ stage, uses }: Method): boolean =>
    stage === 'operation' && uses.some((use) => use.member === member && use.act);
  return marked && methodsOf(workspace, record).some(isKept) ? marked : undefined;
}

function verdictOn(workspace: Workspace, reach: Omit<Reach, 'verdict'>, standing: Standing): Verdict {
  const { use, record, marking, isWrite } = reach;
  const isHidden = record !== undefined && kindOf(workspace, record).kind === 'opaque';
  if (marking === undefined) return isHidden || !record ? 'free' : verdictOnUnmarked(workspace, record, use, isWrite);
  const isChange = use.access === 'write' || use.access === 'modify' || use.isLent;
  if ((marking.level === 'readonly' && !isChange) || isPermitted(workspace, use, marking)) return 'free';
  const isByName = marking.convention === 'name' || marking.convention === 'style';
  if (isHidden && (standing === 'library' || isByName)) return 'free';
  return standing === 'library' || (isByName && isWidelyIgnored(workspace, use)) ? 'foreign' : marking.level;
}

function isPermitted({ index }: Workspace, { place }: MemberUseFact, { convention }: Marking): boolean {
  if (convention === 'wrapper')
    return index.unitsReading(place.path).some((unit) => index.unit(unit)?.allowsPrivateAccess);
  // `#define si_pid _fields._kill._pid` is what gives such a member its public name.
  return convention === 'name' && place.inMacro !== undefined && isHeader(place.inMacro.path);
}

const MAX_CLIENTS_OF_A_PRIVATE_NAME = 5;
/** Two underscores often say "low level" rather than "private", so fewer clients settle it. */
const MAX_CLIENTS_OF_A_LOW_LEVEL_NAME = 2;

/** An underscore that many modules ignore evidently means something else. Their uses then get advice, not warnings. */
function isWidelyIgnored(workspace: Workspace, { record, member }: MemberUseFact): boolean {
  const clients = workspace.index.derive(isWidelyIgnored, record, () => {
    const uses = workspace.index.findUnordered(MEMBER_USES_BY_RECORD, record);
    const isByClient = ({ marked, place }: MemberUseFact): boolean =>
      marked !== undefined &&
      !place.inMacro &&
      standingOf(workspace, { id: record, key: marked.key }, place.path) !== 'owner';
    return new Set(uses.filter(isByClient).map(({ place }) => place.path)).size;
  });
  return clients > (member.startsWith('__') ? MAX_CLIENTS_OF_A_LOW_LEVEL_NAME : MAX_CLIENTS_OF_A_PRIVATE_NAME);
}

function verdictOnUnmarked(workspace: Workspace, record: RecordFact, use: MemberUseFact, isWrite: boolean): Verdict {
  const member = memberNamed(record, use.member);
  if (!member || use.access === 'unevaluated' || opennessOf(workspace, record, member)) return 'free';
  if (kindOf(workspace, record).kind === 'data') return 'plain';
  // A macro of a library or of the system is not the user's to change.
  if (use.operatorIn !== undefined && !hasRole(workspace, use.operatorIn, 'own')) return 'free';
  if (['own', 'test'].includes(moduleOf(workspace, record.place.path).role)) return 'foreign';
  // Another project's visible members may well be its interface, but its working state is not.
  return isWrite && stateOf(workspace, record).has(use.member) ? 'foreign' : 'plain';
}

/** The members that the owner updates. */
function stateOf(workspace: Workspace, record: RecordFact): ReadonlySet<string> {
  return aboutRecord(workspace, stateOf, record, () => {
    const uses = gather(methodsOf(workspace, record), (method) => method.uses);
    return new Set(gather(uses, ({ member, act }) => (act === 'update' ? member : undefined)));
  });
}

const USERS_OWN = /user|data|ctx|context|cookie|arg|priv|opaque|param|val|item|elem|payload/i;

/** Why anyone may use this member of an object; undefined if nothing opens it. */
export function opennessOf(
  workspace: Workspace,
  record: RecordFact,
  { name, sort, mark }: MemberFact,
): string | undefined {
  if (mark) return mark === 'public' ? 'it is marked public' : undefined;
  if (sort === 'callback') return 'it is a callback';
  const { kind, isMadeByOwner } = kindOf(workspace, record);
  if (kind === 'data') return sort === 'untyped' && USERS_OWN.test(name) ? "it holds the caller's data" : undefined;
  if (sort === 'untyped') {
    const uses = gather(methodsOf(workspace, record), (method) => method.uses.filter(({ member }) => member === name));
    const isOwnersMemory = uses.some(({ act }) => act === 'acquire' || act === 'update');
    if (!isOwnersMemory && (USERS_OWN.test(name) || uses.every(({ act }) => act))) return "it holds the caller's data";
  }
  return !isMadeByOwner && inputsOf(workspace, record).has(name)
    ? 'its owner reads it and leaves setting it to callers'
    : undefined;
}

export interface Client {
  readonly file: string;
  readonly reaches: readonly Reach[];
}

/** Groups reaches by the file in which they are written, the file with the most writes first. */
export function clientsAmong(reaches: readonly Reach[]): Client[] {
  const byFile = new Map<string, Reach[]>();
  for (const reach of reaches) addTo(byFile, writtenAt(reach.use.place).path, reach);
  const clients = [...byFile].map(([file, own]) => ({ file, reaches: own }));
  return clients.sort((a, b) => writesAmong(b.reaches) - writesAmong(a.reaches) || b.reaches.length - a.reaches.length);
}

export function writesAmong(reaches: readonly Reach[]): number {
  return reaches.filter(({ isWrite }) => isWrite).length;
}

/** "4 writes, 6 reads". */
export function tallyOf(reaches: readonly Reach[]): string {
  const writes = writesAmong(reaches);
  return `${counted(writes, 'write')}, ${counted(reaches.length - writes, 'read')}`;
}
