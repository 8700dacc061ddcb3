import { extentOfToken, siteOf } from '../preprocess/origin';
import type { Inclusion } from '../preprocess/preprocessor';
import { tokensOf } from '../syntax/piece';
import type { Run } from '../syntax/runs';
import { recordName } from '../types/spell';
import type { FactBlock, IncludeFact, MemberUseFact } from './facts';
import type { Locator } from './locator';
import { keyOf, type Observations, type ObservedMemberUse } from './observe';
import { placeOfExtent } from './place';
import { markingOf } from './privacy';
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
    accessors: observed.flatMap(({ accessors }) => locator.locate(accessors)),
    needs: observed.flatMap(({ needs }) => locator.locate(needs)),
    contracts: observed.flatMap(({ contracts }) => locator.locate(contracts)),
    flaws: observed.flatMap(({ flaws }) => locator.locate(flaws)),
    ofRules: observed.flatMap(({ ofRules }) => locator.locate(ofRules)),
    memberUses: observed.flatMap(({ memberUses }) => memberUses.map((use) => memberUseFact(use, locator))),
    unread: unreadIn(segment),
    includes: inclusion ? [includeFact(inclusion)] : [],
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

function includeFact({ directive: { name, first, last }, found }: Inclusion): IncludeFact {
  const place = placeOfExtent({ file: first.file, start: first.start, end: last.end });
  return { name, place, target: found?.file.path, isSystem: found?.isSystem ?? false };
}

function memberUseFact(
  { record, member, via, access, place, target }: ObservedMemberUse,
  locator: Locator,
): MemberUseFact {
  locator.watch(target.record.origin);
  const fact = { record, member, via, access, place: locator.place(place) };
  const marking = markingOf(target.record, target.path);
  if (marking === undefined) return fact;
  const declared = locator.place(target.path[target.path.length - 1].origin);
  return {
    ...fact,
    marked: { ...marking, recordName: recordName(target.record), key: keyOf(target.record), declared },
  };
}
