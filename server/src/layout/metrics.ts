import { isUnknown, type AlignmentRequest, type Member, type RecordDefinition, type Unknown } from '../types/type';
import type { Abi } from './abi';

/** What the record algorithms need to know about a type. Sizes and alignments are bytes. */
export interface Metrics {
  readonly size: number;
  /** With 32-bit x86's lower limit already applied under clang, but not yet under GCC. */
  readonly align: number;
  /** The alignment comes from an attribute. Under GCC that includes attributes on members. */
  readonly isUserAligned: boolean;
  /** MSVC: the alignment of a record that no packing lowers. */
  readonly requiredAlign?: number;
  /** GCC: the kind of register that can hold the value. `wideMemberAlign` applies to `integer` and `double`. */
  readonly mode: 'integer' | 'double' | 'other' | 'atomic' | 'memory';
  /** GCC: an array that fits no register. An array's `mode` is that of its elements. */
  readonly needsMemory?: boolean;
}

/** A member with everything worked out. */
export interface Field {
  readonly member: Member;
  readonly type: Metrics;
  /** The same without the typedefs around it. */
  readonly bareType: Metrics;
  /** Undefined unless it is a bit-field. */
  readonly width: number | undefined;
  /** From attributes on the member; 0 without any. */
  readonly explicitAlign: number;
  /** By its own attribute. */
  readonly isPacked: boolean;
}

export interface RecordInput {
  readonly definition: RecordDefinition;
  readonly fields: readonly Field[];
  /** From attributes on the record; 0 without any. */
  readonly explicitAlign: number;
  readonly abi: Abi;
}

export interface Placement {
  readonly offsetBits: number;
  readonly align: number;
}

export interface PlacedRecord extends Omit<Metrics, 'mode'> {
  /** One for each field. */
  readonly placements: readonly Placement[];
}

export function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

export function powerOfTwoAtLeast(value: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(1, value)));
}

export function usesMsBitFields({ definition, abi }: RecordInput): boolean {
  return abi.hasBitFieldStyles && definition.bitFieldStyle ? definition.bitFieldStyle === 'ms' : abi.msBitfields;
}

/** The alignment that the requests add up to; 0 without any. On a type, GCC lets the last one win. */
export function requestedAlign(
  requests: readonly AlignmentRequest[],
  abi: Abi,
  on: 'type' | 'member',
): number | Unknown {
  let align = 0;
  for (const request of requests) {
    const bytes = request.bytes === 'largest' ? abi.attributeAlign : request.bytes;
    if (isUnknown(bytes)) return bytes;
    if (bytes === 0) continue;
    if (bytes !== powerOfTwoAtLeast(bytes)) return { unknown: `the alignment ${bytes} is not a power of two` };
    align = on === 'type' && abi.algorithm === 'gcc' ? bytes : Math.max(align, bytes);
  }
  return align;
}

/** Lowers an alignment as GCC does for members on 32-bit x86. */
export function asGccMember(align: number, type: Metrics, abi: Abi): number {
  const isLimited = type.mode === 'integer' || type.mode === 'double';
  return isLimited ? Math.min(align, abi.wideMemberAlign ?? Infinity) : align;
}

/** What `_Alignof` gives. GCC promises no more than a member or a basic type gets, unless an attribute asks. */
export function minimumAlign(type: Metrics, abi: Abi): number {
  if (abi.algorithm !== 'gcc' || type.isUserAligned) return type.align;
  return asGccMember(Math.min(type.align, abi.biggestAlign), type, abi);
}

/** GCC keeps an aggregate in an integer register when one has exactly its size. */
export function modeForSize(size: number): Metrics['mode'] {
  return [1, 2, 4, 8].includes(size) ? 'integer' : 'memory';
}
