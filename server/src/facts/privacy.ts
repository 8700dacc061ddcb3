import { gather } from '../base/lists';
import { operandsOf } from '../preprocess/directives';
import type { Macro } from '../preprocess/macro';
import { macroNamesOf } from '../preprocess/origin';
import { moveTime } from '../preprocess/stretch';
import type { Token } from '../preprocess/token';
import { COMMON_KEYWORDS } from '../syntax/keywords';
import { tokensOf, type Piece } from '../syntax/piece';
import { anonymousRecordOf, asFunction, asRecord, resolved, withoutArrays } from '../types/queries';
import type { Member, RecordDefinition } from '../types/type';
import { commentsAmong, type BodyComment } from './body-comments';
import type { Marking, MemberFact } from './facts';
import { markerIn, namesExemptedIn } from './markers';
import { placeOf, placeOfExtent } from './place';

interface Markings {
  readonly readAt: number;
  readonly markings: ReadonlyMap<Member, Marking>;
  /** Members that a marker calls public. */
  readonly opened: ReadonlySet<Member>;
}

const known = new WeakMap<RecordDefinition, Markings>();

/** The members of a record that clients must not touch or must not write. */
export function markingsOf(record: RecordDefinition): ReadonlyMap<Member, Marking> {
  return readMarkings(record).markings;
}

function readMarkings(record: RecordDefinition): Markings {
  const tokens = tokensOf(record.origin);
  const cached = known.get(record);
  if (cached && !(record.origin.piece as Piece).hasMovedSince(cached.readAt)) return cached;
  let open = record.origin.from;
  while (tokens[open].text !== '{') open++;
  const comments = commentsAmong(tokens, { from: open, to: record.origin.to });
  const said = markingsByComment(record, tokens, comments);
  const markings = new Map([...said].filter((entry): entry is [Member, Marking] => entry[1] !== undefined));
  // Members of a record inside such a macro are covered by the member that holds it.
  const isInPrivateFields = comesFromPrivateFields(tokens[record.origin.from]);
  const plain = record.members.filter(({ name }) => name !== undefined && !name.startsWith('_'));
  for (const member of isInPrivateFields ? [] : record.members) {
    const isSettled =
      markings.get(member)?.level === 'private' ||
      (said.has(member) && !markings.has(member) && member.name?.startsWith('_'));
    const convention = isSettled ? undefined : conventionOf(member, record, plain);
    if (convention) markings.set(member, { level: 'private', convention, place: placeOf(member.origin) });
  }
  const exempt = gather(comments, ({ text }) => namesExemptedIn(text));
  for (const member of record.members) if (member.name && exempt.includes(member.name)) markings.delete(member);
  const opened = new Set(
    [...said.keys(), ...record.members.filter(({ name }) => name && exempt.includes(name))].filter(
      (member) => !markings.has(member),
    ),
  );
  const result = { readAt: moveTime(), markings, opened };
  known.set(record, result);
  return result;
}

/** `path` leads through anonymous records, whose own marking covers what is in them unless they have a `public` one. */
export function markingOf(record: RecordDefinition, path: readonly Member[]): Marking | undefined {
  let marking: Marking | undefined;
  let holder: RecordDefinition | undefined = record;
  for (const member of path) {
    if (holder === undefined) break;
    const { markings, opened } = readMarkings(holder);
    if (opened.has(member)) marking = undefined;
    else if (marking?.level !== 'private') marking = markings.get(member) ?? marking;
    holder = anonymousRecordOf(member);
  }
  return marking;
}

/** Like `markingOf`, but it also tells a member that is marked public from one with no marker. */
export function markOf(record: RecordDefinition, path: readonly Member[]): MemberFact['mark'] {
  const marking = markingOf(record, path);
  if (marking) return marking.convention === 'style' ? undefined : marking.level;
  const holders = [record, ...path.map(anonymousRecordOf)];
  return path.some((member, at) => holders[at] && readMarkings(holders[at]).opened.has(member)) ? 'public' : undefined;
}

/** Undefined for a member that is marked public. */
function markingsByComment(
  { origin, members }: RecordDefinition,
  tokens: readonly Token[],
  comments: readonly BodyComment[],
): Map<Member, Marking | undefined> {
  const sections = new Map<Member, Marking | undefined>();
  const singles = new Map<Member, Marking | undefined>();
  for (const comment of comments) {
    const marker = markerIn(comment.text);
    if (marker === undefined || isInNestedBody(comment, members)) continue;
    const { level } = marker;
    const marking =
      level === 'public' ? undefined : { level, convention: 'comment' as const, place: placeOfExtent(comment) };
    const isBesideMember = comment.followsCode || comment.precedesCode;
    if (
      marker.reach === 'section' ||
      (marker.reach !== 'member' && (!isBesideMember || /:\s*\*\/$/.test(comment.text)))
    ) {
      const limit = marker.reach === 'paragraph' ? endOfParagraph(comment, tokens, origin.to) : origin.to;
      const end = endOfReach(comment, tokens, limit);
      for (const member of members)
        if (member.declaration.from >= comment.before && member.declaration.from < end) sections.set(member, marking);
    } else for (const member of membersBeside(comment, members)) singles.set(member, marking);
  }
  return new Map([...sections, ...singles]);
}

/** A section that a macro of shared members opens ends with the macro, since each struct adds its own after it. */
function endOfReach({ expansion }: BodyComment, tokens: readonly Token[], end: number): number {
  const isInside = (token: Token): boolean =>
    token.expansion !== undefined && (token.expansion === expansion || isInside(token.expansion.name));
  return expansion ? tokens.slice(0, end).findLastIndex(isInside) + 1 : end;
}

function endOfParagraph({ before, file }: BodyComment, tokens: readonly Token[], end: number): number {
  for (let at = before + 1; at < end; at++) {
    const [previous, token] = [tokens[at - 1], tokens[at]];
    if (
      previous.text === ';' &&
      previous.expansion === token.expansion &&
      /\n\s*[\n/]/.test(file.text.slice(previous.end, token.start))
    )
      return at;
  }
  return end;
}

function isInNestedBody({ before }: BodyComment, members: readonly Member[]): boolean {
  return members.some(({ type, declaration }) => {
    const nested = asRecord(type)?.definition?.origin;
    return (
      nested?.piece === declaration.piece &&
      nested.from >= declaration.from &&
      nested.from < before &&
      before < nested.to
    );
  });
}

function membersBeside({ before, followsCode, text }: BodyComment, members: readonly Member[]): Member[] {
  const looksBack = followsCode || /^\/[*/][*/!]</.test(text);
  const anchor = looksBack
    ? members.findLast(({ declaration }) => declaration.from < before)
    : members.find(({ declaration }) => declaration.to > before);
  return members.filter(({ declaration }) => declaration.from === anchor?.declaration.from);
}

/** A leading underscore also names padding, and words that would otherwise be keywords or numbers. */
const NOT_A_PRIVATE_NAME =
  /_(pad|reserved|rsvd|unused|dummy)|^_+(\d|(class|new|delete|private|public|template|this|namespace|operator|bool|true|false|errno)$)/i;

function conventionOf(
  member: Member,
  record: RecordDefinition,
  plain: readonly Member[],
): Marking['convention'] | undefined {
  const tokens = tokensOf(record.origin);
  const { name, origin, declaration } = member;
  const nameToken = tokens[origin.from];
  const before = name === undefined ? [] : writtenBefore(nameToken);
  if (name !== undefined && isWrapped(nameToken, before)) return 'wrapper';
  const own = tokens.slice(declaration.from, declaration.to);
  if (comesFromPrivateFields(own[0])) return 'macro';
  if (name === undefined) return undefined;
  if (before.includes('__private') || writtenAfter(nameToken) === '__private' || own.some(deprecatesForClients))
    return 'macro';
  if (/^priv(ate)?_?$/i.test(name) && asRecord(member.type) && record.keyword === 'struct') return 'name';
  if (!name.startsWith('_') || hasOtherReason(name, member, plain)) return undefined;
  return plain.length > 0 ? 'name' : 'style';
}

/** Whether something other than privacy explains a leading underscore. */
function hasOtherReason(name: string, member: Member, plain: readonly Member[]): boolean {
  if (NOT_A_PRIVATE_NAME.test(name) || COMMON_KEYWORDS.has(name.slice(1))) return true;
  // In a table of methods, it is how implementers tell a slot from the function that calls it.
  if (isMethod(member)) return true;
  // Before C11 a union in a struct needed some name.
  if (asRecord(member.type)?.keyword === 'union' && name.length <= 3) return true;
  const bare = name.replace(/^_+/, '');
  const isNameTaken = plain.some((other) => other.name === bare && !isMethod(other));
  // `__common` or `__data[]` is a base or a store, which those who embed or allocate the record have to name.
  const isPart = name.startsWith('__') && ['record', 'array'].includes(resolved(member.type).kind);
  return isNameTaken || (isPart && !/priv|internal|impl|opaque/i.test(name));
}

function isMethod({ type }: Member): boolean {
  return asFunction(withoutArrays(type)) !== undefined;
}

function comesFromPrivateFields(token: Token): boolean {
  return macroNamesOf(token).some((macro) => macro.endsWith('_PRIVATE_FIELDS'));
}

/** The source's own words from the start of the member's declaration up to `token`, macros unexpanded. */
function writtenBefore(token: Token): string[] {
  const { written } = token.file;
  const words: string[] = [];
  for (let at = written.indexAt(token.start) - 1; at >= 0 && words.length < 32; at--) {
    const text = written.textAt(at) as string;
    if (';{}'.includes(text)) break;
    words.push(text);
  }
  return words.reverse();
}

function writtenAfter({ file, end }: Token): string | undefined {
  return file.written.textAt(file.tokenIndexAt(end));
}

/** `PREFIX_PRIVATE(name)`, whether it pastes a new name or passes the old one on. */
function isWrapped(name: Token, before: readonly string[]): boolean {
  const [macro, open] = before.slice(-2);
  const isPassedOn = open === '(' && macro.endsWith('_PRIVATE');
  return (
    isPassedOn || (name.expansion?.macro.parameters?.length === 1 && name.expansion.name.text.endsWith('_PRIVATE'))
  );
}

/** A condition on these is about what the compiler can do, or about silencing it. */
const ABOUT_COMPILER = /^_[_A-Z]|^HAV?[ES]_|DEPRECAT|WARN|COMPAT|LEGACY|VERSION|DOXYGEN|SWIG/i;

function deprecatesForClients(token: Token): boolean {
  if (token.expansion === undefined || !/^(__)?deprecated(__)?$/.test(token.text)) return false;
  for (let use: Token['expansion'] = token.expansion; use; use = use.name.expansion)
    if (isEmptyInsideLibrary(use.macro)) return true;
  return false;
}

/** Whether the macro's file defines it as nothing too, under a condition that the library's own build can set. */
function isEmptyInsideLibrary({ name }: Macro): boolean {
  const { written, directives } = name.file;
  const all = [...directives.values()];
  return all.some((directive, index) => {
    const [defined, ...body] = directive.word === 'define' ? operandsOf(directive, written) : [];
    if (defined?.text !== name.text || body.length > 0) return false;
    const condition = all.slice(0, index).findLast(({ word }) => word.includes('if') && word !== 'endif');
    const names = condition ? operandsOf(condition, written).filter((one) => one.name && one.text !== 'defined') : [];
    return names.some(
      ({ text }) =>
        /PRIVATE|INTERNAL|BUILD|COMPILATION/.test(text) || (!ABOUT_COMPILER.test(text) && !/DEPRECAT/i.test(name.text)),
    );
  });
}
