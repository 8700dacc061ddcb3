import type { Abi } from '../layout/abi';
import { measure } from '../layout/measure';
import { layoutOf, type MemberLayout } from '../layout/record';
import type { ExpressionOf } from '../syntax/ast';
import {
  anonymousRecordOf,
  asRecord,
  memberPathsOf,
  pointeeOf,
  qualified,
  qualifiersOf,
  resolved,
  scalar,
  unknownType,
} from '../types/queries';
import { spellType } from '../types/spell';
import { isUnknown, type Member, type RecordDefinition, type Type, type Unknown } from '../types/type';
import { needBody } from './body-uses';
import type { Checker } from './checker';
import { integerValueOf } from './constants';
import { typeOfTypeName } from './declarators';
import { typeExpression } from './expressions';
import type { MemberUse, Typed } from './model';
import { typed } from './typed';

/** Looks up the member named at token `at` in `holder`, and notes the use. */
export function useMember(c: Checker, holder: Type, at: number, via: MemberUse['via']): MemberUse | undefined {
  const type = asRecord(holder);
  const record = type && c.definitionOf(type);
  const path = record && memberPathsOf(record).get(c.tokens[at].text);
  if (!record || !path) {
    if (!type || record) c.unresolvedMembers.push(at);
    return undefined;
  }
  const use: MemberUse = { record, path, at, via, expression: undefined };
  c.memberUses.push(use);
  return use;
}

const typeOfMember = (holder: Type, member: Member): Type => qualified(member.type, qualifiersOf(holder));

function typeOfUse(use: MemberUse | undefined, holder: Type, name: string): Type {
  if (use) return use.path.reduce(typeOfMember, holder);
  const plain = resolved(holder);
  return unknownType(
    plain.kind === 'unknown' ? plain.reason : `\`${spellType(holder)}\` has no known member \`${name}\``,
  );
}

export function typeMemberAccess(c: Checker, node: ExpressionOf<'member'>): Typed {
  const operand = typeExpression(c, node.operand);
  const holder = node.isArrow ? (pointeeOf(operand.type) ?? notAPointer(operand.type)) : operand.type;
  const at = node.to - 1;
  const use = useMember(c, holder, at, 'access');
  const result = typed(c, node, typeOfUse(use, holder, node.name), [operand]);
  if (use) use.expression = result;
  result.member = use;
  if (asRecord(holder)) needBody(c, holder, 'access', { from: at, to: node.to }, result);
  return result;
}

function notAPointer(type: Type): Type {
  return resolved(type).kind === 'unknown' ? type : unknownType('`->` follows something that is not a pointer');
}

/** The member's layout, with its offset counted from the start of `record` through any anonymous records. */
export function placementOf({ record, path }: Pick<MemberUse, 'record' | 'path'>, abi: Abi): MemberLayout | Unknown {
  let holder: RecordDefinition = record;
  let offsetBits = 0;
  for (const [depth, member] of path.entries()) {
    const layout = layoutOf(holder, abi);
    if (isUnknown(layout)) return layout;
    const placed = layout.members[holder.members.indexOf(member)];
    offsetBits += placed.offsetBits;
    if (depth === path.length - 1) return { ...placed, offsetBits };
    holder = anonymousRecordOf(member) as RecordDefinition;
  }
  return { unknown: 'no member is named' };
}

export function typeOffsetof(c: Checker, node: ExpressionOf<'offsetof'>): Typed {
  const subject = typeOfTypeName(c, node.typeName);
  const operands: Typed[] = [];
  const offsets: (bigint | Unknown)[] = [];
  let type = subject;
  for (const step of node.path) {
    if (step.kind === 'member') {
      const use = useMember(c, type, step.at, 'offsetof');
      const placed = use && placementOf(use, c.abi);
      type = typeOfUse(use, type, step.name);
      offsets.push(
        placed === undefined
          ? whyUnknown(type)
          : isUnknown(placed)
            ? placed
            : BigInt(Math.floor(placed.offsetBits / 8)),
      );
    } else {
      operands.push(typeExpression(c, step.index));
      type = pointeeOf(type) ?? unknownType('`offsetof` indexes something that is not an array');
      offsets.push(scaled(integerValueOf(operands[operands.length - 1], c.abi), type, c.abi));
    }
  }
  const result = typed(c, node, scalar(c.abi.sizeType), operands);
  result.subject = subject;
  result.value = offsets.find(isUnknown) ?? (offsets as bigint[]).reduce((sum, offset) => sum + offset, 0n);
  needBody(c, subject, 'offsetof', node.typeName, result);
  return result;
}

export function whyUnknown(type: Type): Unknown {
  const plain = resolved(type);
  return { unknown: plain.kind === 'unknown' ? plain.reason : 'it is not a constant' };
}

/** The bytes that `count` elements take. */
export function scaled(count: bigint | Unknown, element: Type, abi: Abi): bigint | Unknown {
  if (isUnknown(count)) return count;
  const { kind } = resolved(element);
  // GNU C gives both a size of one.
  if (kind === 'void' || kind === 'function') return count;
  const measured = measure(element, abi);
  return isUnknown(measured) ? measured : count * BigInt(measured.size);
}
