import { extended } from '../base/extended';
import { compact, gather, NONE } from '../base/lists';
import { extentOfToken, siteOf } from '../preprocess/origin';
import type { Inclusion } from '../preprocess/preprocessor';
import { tokensOf, type Piece } from '../syntax/piece';
import type { Run } from '../syntax/runs';
import { memberPathsOf } from '../types/queries';
import { recordName } from '../types/spell';
import type { Member } from '../types/type';
import { dependenciesOf } from './dependencies';
import type { FactBlock, MemberUseFact, NeedFact, RecordFact, UnreadFact } from './facts';
import { includeFact } from './includes';
import type { Located, Locator } from './locator';
import { notesIn } from './notes';
import { keyOf, type Observations, type ObservedMemberUse } from './observe';
import { placeOfExtent } from './place';
import { markingOf, markOf } from './privacy';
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
  if (segment.startAt < file.written.length) locator.watch(file.written.peek(segment.startAt).stretch);
  // It may have begun before the segment.
  locator.watch(pieces.at(0));
  const lineOf = (index: number): number => file.lineAt(file.offsetOfToken(index));
  const located = <Fact>(factsIn: (one: Observations) => readonly Fact[]): readonly Located<Fact>[] => {
    const facts: Located<Fact>[] = [];
    for (const one of observed) for (const fact of factsIn(one)) facts.push(locator.locate(fact));
    return compact(facts);
  };
  return {
    path: file.path,
    firstLine: lineOf(segment.startAt),
    lastLine: lineOf(segment.resumeAt),
    usesLine: segment.usesLine || undefined,
    declarations: compact(pieces.map(startOf)),
    records: compact(gather(observed, (one) => recordFacts(one, locator))),
    aliases: located(({ aliases }) => aliases),
    functions: located(({ functions }) => functions),
    objects: located(({ objects }) => objects),
    accessors: located(({ accessors }) => accessors),
    needs: needFacts(observed, locator),
    contracts: located(({ contracts }) => contracts),
    flaws: located(({ flaws }) => flaws),
    ofRules: located(({ ofRules }) => ofRules),
    memberUses: compact(memberUseFacts(observed, locator)),
    unread: compact([...unreadIn(segment), ...untypedIn(pieces, observed, locator)]),
    includes: compact(inclusion ? [includeFact(inclusion)] : []),
    dependsOn: compact(dependenciesOf(segment, observed)),
    tags: compact(tagsMentionedIn(run)),
    suppressions: compact(segment.startAt === 0 ? suppressionsIn(file) : []),
    notes: segment.startAt === 0 ? notesIn(file) : undefined,
    problems: compact(
      segment.problems.map(({ token, message }) => ({ place: placeOfExtent(extentOfToken(token)), reason: message })),
    ),
  };
}

function startOf({ tokens }: Piece): string {
  const { file, start } = siteOf(tokens[0]);
  const line = file.lineAt(start);
  return `${line}:${file.columnAt(start, line)}`;
}

function recordFacts({ records, definitions }: Observations, locator: Locator): RecordFact[] {
  return records.map((observed, at) => {
    const fact = locator.locate(observed);
    const definition = definitions[at];
    if (definition.isInCFile) return fact;
    const paths = memberPathsOf(definition);
    const members = fact.members.map((member) => {
      const mark = markOf(definition, paths.get(member.name) ?? NONE);
      return mark ? extended(member, { mark }) : member;
    });
    return extended(fact, { members });
  });
}

function needFacts(observed: readonly Observations[], locator: Locator): readonly NeedFact[] {
  const facts: NeedFact[] = [];
  for (const { needs } of observed)
    for (const { record, reason, place } of needs) facts.push({ record, reason, place: locator.place(place) });
  return compact(facts);
}

function untypedIn(pieces: readonly Piece[], observed: readonly Observations[], locator: Locator): UnreadFact[] {
  const facts: UnreadFact[] = [];
  observed.forEach(({ flaws, unresolvedMembers, hasUnreadWords }, index) => {
    const piece = pieces[index];
    if (flaws.length > 0 || hasUnreadWords)
      facts.push(unreadFact('flawed', piece.tokens, locator.place({ piece, from: 0, to: piece.tokens.length })));
    for (const origin of unresolvedMembers) {
      const members = [tokensOf(origin)[origin.from].text];
      facts.push({ why: 'unresolved', place: locator.place(origin), members, names: [] });
    }
  });
  return facts;
}

/** An unmarked use inside a macro is kept once, however often the macro is used. */
function memberUseFacts(observed: readonly Observations[], locator: Locator): MemberUseFact[] {
  const facts: MemberUseFact[] = [];
  const inMacros = new Map<readonly Member[], MemberUseFact[]>();
  for (const { memberUses } of observed) {
    for (const use of memberUses) {
      const fact = memberUseFact(use, locator);
      const { access, place } = fact;
      if (place.inMacro && !fact.marked) {
        const kept = inMacros.get(use.path) ?? [];
        if (
          kept.some(
            (other) =>
              other.access === access && other.act === fact.act && other.place.inMacro?.path === place.inMacro?.path,
          )
        )
          continue;
        inMacros.set(use.path, [...kept, fact]);
      }
      facts.push(fact);
    }
  }
  return facts;
}

function memberUseFact(use: ObservedMemberUse, locator: Locator): MemberUseFact {
  const { record, path, via, access, from } = use;
  const tokens = tokensOf(use);
  locator.watch(record.origin.piece as Piece);
  const fact: Writable<MemberUseFact> = {
    record: record.id,
    member: tokens[from].text,
    via,
    access,
    place: locator.place(use),
  };
  // Most uses have none of these, and the index keeps millions.
  if (use.act) fact.act = use.act;
  if (use.isChecked) fact.isChecked = true;
  if (use.isLocal) fact.isLocal = true;
  if (use.isLent) fact.isLent = true;
  if (via === 'access' && tokens[from - 1].expansion) fact.operatorIn = tokens[from - 1].file.path;
  const marking = markingOf(record, path);
  if (marking) {
    const declared = locator.place(path[path.length - 1].origin);
    fact.marked = extended(marking, { recordName: recordName(record), key: keyOf(record), declared });
  }
  return fact;
}

type Writable<Value> = { -readonly [Key in keyof Value]: Value[Key] };
