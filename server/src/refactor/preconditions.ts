/** Objections that the index alone can raise, fast enough for a menu. */
import { isHeader } from '../environment/language';
import type { NeedFact, RecordFact } from '../facts/facts';
import { writtenAt } from '../facts/place';
import { CONTRACTS_BY_KEY, NEEDS_BY_RECORD } from '../index/lookups';
import { isPublishedHeader } from '../model/file-kinds';
import { ownerOf } from '../model/ownership';
import type { Workspace } from '../project/workspace';
import { omittedHeaderOf } from './hidden-body';
import type { Obstacle } from './refusal';
import { holdsPlace, implementationOf, isImplemented } from './single-header';
import { needsInCpp } from './survey/cpp';
import { explainNeed } from './survey/needs';

/** A menu shows only the first few. */
const MAX_FORESEEN = 20;

export function unless(holds: boolean, { place }: RecordFact, reason: string): Obstacle[] {
  return holds ? [] : [{ place, reason }];
}

export function outsideUsers(workspace: Workspace, fact: RecordFact): Obstacle[] {
  const isPublic = isPublishedHeader(workspace, fact.place.path);
  return unless(!isPublic, fact, '`publicHeaders` says that code outside the workspace uses this header');
}

/** Evidence in the files that `isExempt` accepts does not count. */
export function contractsOf(
  { index }: Workspace,
  fact: Pick<RecordFact, 'key' | 'name' | 'place'>,
  isExempt: (path: string) => boolean = () => false,
): Obstacle[] {
  const home = fact.place.path;
  const seesBody = (path: string): boolean => index.unitsReading(path).some((unit) => index.reads(unit, home));
  return index
    .find(CONTRACTS_BY_KEY, fact.key)
    .filter(({ place }) => seesBody(place.path) && !(isExempt(place.path) && writtenAt(place).path !== home))
    .map(({ place, why }) => ({ place, reason: `the layout of \`${fact.name}\` is a contract: ${why}` }));
}

/** What keeps a body in its header, whoever uses it in C. `keepsBody` accepts the files that will still see it. */
export function againstHiding(
  workspace: Workspace,
  fact: RecordFact,
  keepsBody: (path: string) => boolean,
  { breaksAbi = false, keepsSize = false }: { readonly breaksAbi?: boolean; readonly keepsSize?: boolean } = {},
): Obstacle[] {
  if (!isHeader(fact.place.path)) return unless(false, fact, `the body of \`${fact.name}\` is in no header`);
  const part = keepsSize ? undefined : implementationOf(workspace, fact);
  return [
    ...unless(!isImplemented(workspace, fact), fact, "its body is in the header's implementation already"),
    ...unless(fact.position === 'top', fact, 'it is defined inside another declaration'),
    ...unless(!fact.body.inMacro, fact, 'a macro writes its body'),
    ...(breaksAbi ? [] : outsideUsers(workspace, fact)),
    ...contractsOf(workspace, fact, keepsBody).filter(({ place }) => !holdsPlace(part, writtenAt(place))),
    ...needsInCpp(workspace, fact, keepsSize ? 'members' : 'body').filter(({ place }) => !keepsBody(place.path)),
  ];
}

export function indexedNeeds(workspace: Workspace, fact: RecordFact, counts: (need: NeedFact) => boolean): Obstacle[] {
  const part = implementationOf(workspace, fact);
  return workspace.index
    .find(NEEDS_BY_RECORD, fact.id)
    .filter((need) => counts(need) && !holdsPlace(part, need.place))
    .slice(0, MAX_FORESEEN)
    .map(({ place, reason }) => ({ place, reason: explainNeed(reason, fact.name) }));
}

export function withoutClients(workspace: Workspace, fact: RecordFact): Obstacle[] {
  const isDeclared =
    fact.position !== 'local' &&
    (ownerOf(workspace, fact).headers.length > 0 || omittedHeaderOf(workspace, fact) !== undefined);
  return unless(isDeclared, fact, `no header declares \`${fact.name}\`, so it has no clients`);
}
