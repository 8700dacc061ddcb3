import { isUnknown, type Member, type RecordDefinition, type Type, type Unknown } from '../types/type';
import type { Abi } from './abi';
import { isIntegerName } from './integers';
import { requestedAlign, type Field, type Metrics } from './metrics';
import { isFlexibleArray, metricsOf, withoutTypedefs, type Measuring } from './type-metrics';

/** The members with their numbers, or why a compiler would not lay them out. */
export function fieldsOf(definition: RecordDefinition, context: Measuring): Field[] | Unknown {
  const fields: Field[] = [];
  for (const member of definition.members) {
    const field = fieldOf(member, definition, context);
    if (isUnknown(field)) return field;
    fields.push(field);
  }
  return fields;
}

function fieldOf(member: Member, parent: RecordDefinition, context: Measuring): Field | Unknown {
  const bare = withoutTypedefs(member.type);
  if (isOwnTag(bare, parent)) return { unknown: `\`${parent.keyword} ${parent.tag}\` contains itself` };
  const type = metricsOf(member.type, context);
  if (isUnknown(type)) return type;
  const bareType = bare === member.type ? type : metricsOf(bare, context);
  if (isUnknown(bareType)) return bareType;
  // GCC drops attributes written before an anonymous record, but not `_Alignas`.
  const isBare = context.abi.algorithm === 'gcc' && member.name === undefined && member.bitWidth === undefined;
  const requests = isBare ? member.alignments.filter(({ syntax }) => syntax === 'alignas') : member.alignments;
  const explicitAlign = requestedAlign(requests, context.abi, 'member');
  if (isUnknown(explicitAlign)) return explicitAlign;
  const width = member.bitWidth;
  if (isUnknown(width)) return width;
  const fault = width === undefined ? placementFault(member, parent) : bitFieldFault(member, width, type, context.abi);
  if (fault) return { unknown: `${member.name ? `\`${member.name}\`` : 'an unnamed member'} ${fault}` };
  return { member, type, bareType, width, explicitAlign, isPacked: member.isPacked && !isBare };
}

function isOwnTag(type: Type, parent: RecordDefinition): boolean {
  if (type.kind === 'array') return isOwnTag(withoutTypedefs(type.element), parent);
  return type.kind === 'record' && !type.definition && type.tag !== undefined && type.tag === parent.tag;
}

function placementFault(member: Member, parent: RecordDefinition): string | undefined {
  const isMisplaced = parent.keyword === 'struct' && member !== parent.members.at(-1) && isFlexibleArray(member.type);
  return isMisplaced ? 'has no length and is not the last member' : undefined;
}

function bitFieldFault(member: Member, width: number, metrics: Metrics, abi: Abi): string | undefined {
  const type = withoutTypedefs(member.type);
  const isInteger =
    type.kind === 'enum' || type.kind === 'bitInt' || (type.kind === 'scalar' && isIntegerName(type.name));
  if (!isInteger) return 'is a bit-field whose type is not an integer type';
  if (width < 0) return 'has a negative width';
  if (width === 0 && member.name !== undefined) return 'has a name and a width of zero';
  const isBool = type.kind === 'scalar' && type.name === '_Bool' && abi.algorithm !== 'msvc';
  if (width > (isBool ? 1 : type.kind === 'bitInt' ? type.bits : metrics.size * 8)) return 'is wider than its type';
  return undefined;
}
