import { extended } from '../extended';
import { extentOfToken, siteOf } from '../preprocess/origin';
import type { Inclusion } from '../preprocess/preprocessor';
import { tokensOf } from '../syntax/piece';
import type { Run } from '../syntax/runs';
import { recordName } from '../types/spell';
import { dependenciesOf } from './dependencies';
import type { FactBlock, MemberUseFact } from './facts';
import { includeFact } from './includes';
import type { Locator } from './locator';
import { keyOf, type Observations, type ObservedMemberUse } from './observe';
import { placeOfExtent } from './place';
import { markingOf } from './privacy';
import { suppressionsIn } from './suppressions';
import { tagsMentionedIn } from './tags';
import { unreadFact, unreadIn } from './unread';

/** Gives positions to what was observed in a run's declarations, and adds what only the text can tell. */
export function buildBlock(
  run: Run,
  observed: readonly Observations[],
  inclusion: Inclusion | undefined,
  locator: Locator,
): FactBlock {
  const { segment, pieces } = run;
  const { file } = segment;
  const lineOf = (index: number): number => file.positionAt(file.tokens[index]?.start ?? file.text.length).line;
  const block: FactBlock = {
    path: file.path,
    firstLine: lineOf(segment.startAt),
    lastLine: lineOf(segment.resumeAt),
    declarations: pieces.flatMap((piece) => {
      const site = siteOf(piece.tokens[0]);
      const { line, column } = site.file.positionAt(site.start);
      return [`${line}:${column}`];
    }),
    records: observed.flatMap(({ records }) => locator.locate(records)),
    aliases: observed.flatMap(({ aliases }) => locator.locate(aliases)),
    functions: observed.flatMap(({ functions }) => locator.locate(functions)),
    objects: observed.flatMap(({ objects }) => locator.locate(objects)),
    accessors: observed.flatMap(({ accessors }) => locator.locate(accessors)),
    needs: observed.flatMap(({ needs }) => locator.locate(needs)),
    contracts: observed.flatMap(({ contracts }) => locator.locate(contracts)),
    flaws: observed.flatMap(({ flaws }) => locator.locate(flaws)),
    ofRules: observed.flatMap(({ ofRules }) => locator.locate(ofRules)),
    memberUses: memberUseFacts(observed, locator),
    unread: unreadIn(segment),
    includes: inclusion ? [includeFact(inclusion)] : [],
    dependsOn: dependenciesOf(segment, observed),
    tags: tagsMentionedIn(run),
    suppressions: segment.startAt === 0 ? suppressionsIn(file) : [],
    problems: segment.problems.map(({ token, message }) => ({
      place: placeOfExtent(extentOfToken(token)),
      reason: message,
    })),
  };
  observed.forEach(({ flaws, unresolvedMembers }, index) => {
    const piece = pieces[index];
    if (flaws.length > 0)
      block.unread.push(unreadFact('flawed', piece.tokens, locator.place({ piece, from: 0, to: piece.tokens.length })));
    for (const origin of unresolvedMembers) {
      block.unread.push({
        why: 'unresolved',
        place: locator.place(origin),
        members: [tokensOf(origin)[origin.from].text],
        names: [],
      });
    }
  });
  return block;
}

/** An unmarked use inside a macro is kept once, however often the macro is used. */
function memberUseFacts(observed: readonly Observations[], locator: Locator): MemberUseFact[] {
  const facts: MemberUseFact[] = [];
  const inMacros = new Set<string>();
  for (const { memberUses } of observed) {
    for (const use of memberUses) {
      const fact = memberUseFact(use, locator);
      const { inMacro } = fact.place;
      const key = inMacro && !fact.marked ? `${use.record} ${use.member} ${use.access} ${inMacro.path}` : undefined;
      if (key === undefined || !inMacros.has(key)) facts.push(fact);
      if (key !== undefined) inMacros.add(key);
    }
  }
  return facts;
}

function memberUseFact(use: ObservedMemberUse, locator: Locator): MemberUseFact {
  const { record, member, via, access, target, place, isLent } = use;
  locator.watch(target.record.origin);
  const plain = { record, member, via, access, place: locator.place(place) };
  const fact = isLent ? extended(plain, { isLent }) : plain;
  const marking = markingOf(target.record, target.path);
  if (marking === undefined) return fact;
  const declared = locator.place(target.path[target.path.length - 1].origin);
  const operator = tokensOf(place)[place.from - 1];
  const marked = { ...marking, recordName: recordName(target.record), key: keyOf(target.record), declared };
  const isByMacro = use.via === 'access' && operator.expansion !== undefined;
  return { ...fact, marked: isByMacro ? { ...marked, operatorIn: operator.file.path } : marked };
}
