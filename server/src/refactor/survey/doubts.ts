import { placeOfExtent } from '../../facts/place';
import { extentOfToken, type Extent } from '../../preprocess/origin';
import type { TokenRange } from '../../preprocess/token';
import type { Checked, Typed } from '../../semantic/model';
import { withoutParentheses } from '../../semantic/typed';
import { asRecord, pointeeOf, resolved } from '../../types/queries';
import { isNeverBuilt } from '../edit/conditionals';
import { positionKey } from '../edit/written';
import type { Obstacle } from '../refusal';
import { isSubject, type Subject } from '../subject';
import { isSelector, type Vocabulary } from './vocabulary';

export interface Doubt extends Obstacle {
  /** Set when it is about a member's name only. */
  readonly member?: string;
}

/** Code that may touch the record, but whose types could not be worked out in any reading. */
export function doubtsIn(subject: Subject, vocabulary: Vocabulary, pieces: readonly Checked[]): Doubt[] {
  const keyAt = ({ piece: { tokens } }: Checked, at: number): string =>
    `${positionKey(tokens[at])} ${extentOfToken(tokens[at]).start}`;
  const unclear = pieces.filter(
    ({ unresolvedMembers, flaws, strays }) => unresolvedMembers.length + flaws.length + strays.length > 0,
  );
  if (unclear.length === 0) return [];
  const resolvedKeys = new Set(pieces.flatMap((checked) => checked.memberUses.map(({ at }) => keyAt(checked, at))));
  return unclear.flatMap((checked) => {
    const { tokens } = checked.piece;
    const isInBody = (at: number): boolean => {
      const { file, start } = extentOfToken(tokens[at]);
      return file.path === subject.home.path && start >= subject.declaration.start && start < subject.declaration.end;
    };
    const unresolved = checked.unresolvedMembers.filter(
      (at) => vocabulary.members.has(tokens[at].text) && mayBeSubject(subject, checked, at),
    );
    const unread = unreadRanges(checked)
      .flatMap(({ from, to }) => Array.from({ length: to - from }, (_, index) => from + index))
      .filter((at) => vocabulary.isMemberAt(tokens, at) || vocabulary.isValueNameAt(tokens, at));
    return [...unresolved, ...unread]
      .filter(
        (at) => !resolvedKeys.has(keyAt(checked, at)) && !isInBody(at) && !isDead(subject, extentOfToken(tokens[at])),
      )
      .filter((at) => !isProbe(checked) || asksForSubject(checked, at))
      .map((at) => ({
        member: vocabulary.isMemberAt(tokens, at) ? tokens[at].text : undefined,
        place: placeOfExtent(isProbe(checked) ? tokens[at] : extentOfToken(tokens[at])),
        reason: `\`${tokens[at].text}\` here may need the body of \`${subject.fact.name}\`, but its type is not certain`,
      }));
  });
}

/** No configuration builds it, so it may well be broken already. */
function isDead({ workspace }: Subject, { file, start }: Extent): boolean {
  return isNeverBuilt(workspace.sources.get(file.path), start);
}

export function isProbe({ piece }: Checked): boolean {
  return piece.tokens[1]?.text.startsWith('opaq_probe_') ?? false;
}

function asksForSubject({ piece: { tokens } }: Checked, at: number): boolean {
  return tokens.slice(Math.max(0, at - 4), at).some(({ text }) => text === 'opaq_self') && isSelector(tokens[at - 1]);
}

function unreadRanges({ item, piece, flaws, strays, expressions, declarations, typeMentions }: Checked): TokenRange[] {
  if (flaws.length === 0) return [...strays];
  if (item === undefined) return [{ from: 0, to: piece.tokens.length }];
  const read = new Set([...expressions.map(({ node }) => node), ...typeMentions].map(({ to }) => to - 1));
  for (const { items } of declarations) for (const { declarator } of items) read.add(declarator.nameAt ?? -1);
  return piece.tokens.flatMap((_, at) => (read.has(at) ? [] : [{ from: at, to: at + 1 }]));
}

/** A variable of a type from a missing header, such as another system's, is not the project's record. */
function mayBeSubject(subject: Subject, checked: Checked, at: number): boolean {
  const access = checked.expressions.find(({ node }) => node.kind === 'member' && node.to === at + 1);
  if (access === undefined) return checked.bodyUses.some(({ type }) => isSubject(subject, type, checked));
  return mayYieldSubject(subject, checked, access.operands[0]);
}

function mayYieldSubject(subject: Subject, checked: Checked, expression: Typed): boolean {
  const { node, type, entity, operands, member } = withoutParentheses(expression);
  const held = resolved(pointeeOf(type) ?? type);
  if (held.kind !== 'unknown') {
    const record = asRecord(held);
    return record !== undefined && isSubject(subject, record, checked);
  }
  if (node.kind === 'name') return entity === undefined || entity.kind === 'unreadable';
  if (node.kind === 'cast' || member) return false;
  const isPart = node.kind === 'member' || node.kind === 'index' || node.kind === 'unary';
  return isPart ? mayYieldSubject(subject, checked, operands[0]) : true;
}
