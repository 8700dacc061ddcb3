import {
  asGccMember,
  modeForSize,
  roundUp,
  usesMsBitFields,
  type Field,
  type Metrics,
  type PlacedRecord,
  type Placement,
  type RecordInput,
} from './metrics';
import { isFlexibleArray, withoutTypedefs } from './type-metrics';

/** System V layout as GCC does it, with its imitation of Microsoft bit-fields for MinGW and `ms_struct`. */
export function placeLikeGcc(input: RecordInput): PlacedRecord {
  return new GccRecord(input).place();
}

/** The kind of register that GCC would keep the record in, which limits its alignment on 32-bit x86. */
export function recordMode({ fields, definition }: RecordInput, size: number): Metrics['mode'] {
  const needsMemory = ({ type, member }: Field): boolean =>
    type.size > 0 ? type.mode === 'memory' || type.needsMemory === true : isFlexibleArray(member.type);
  if (fields.some(needsMemory)) return 'memory';
  const whole = fields.find((field) => field.width === undefined && field.type.size === size);
  if (!whole || definition.keyword === 'union') return modeForSize(size);
  return whole.type.mode === 'atomic' ? 'integer' : whole.type.mode;
}

/**
 * Where accesses must be aligned, GCC forgets the `aligned` of an aggregate that it keeps in a register. That shows in
 * `_Alignof` only if a vector, and no attribute, aligns the record beyond the basic types.
 */
export function hasUncertainAlign({ fields, explicitAlign, abi }: RecordInput, placed: Omit<Metrics, 'mode'>): boolean {
  const { biggestAlign } = abi;
  if (!abi.mayAlignStrictly || placed.align <= biggestAlign) return false;
  const asksForMore = (field: Field): boolean =>
    field.explicitAlign > biggestAlign || (field.type.isUserAligned && field.type.align > biggestAlign);
  const mayBeForgotten = ({ type, member }: Field): boolean =>
    type.isUserAligned && /^(record|array|atomic)$/.test(withoutTypedefs(member.type).kind);
  return explicitAlign === 0 && !fields.some(asksForMore) && fields.some(mayBeForgotten);
}

/** How a member wants to be aligned, before its neighbours are considered. */
interface Wish {
  readonly alignBits: number;
  readonly isUserAligned: boolean;
  /** A bit-field that fills an aligned integer is handled as that integer. */
  readonly isWholeInteger: boolean;
}

class GccRecord {
  private endBits = 0;
  private alignBits: number;
  private isUserAligned: boolean;
  /** The Microsoft-style unit of the bit-field just before. */
  private unit: { bits: number; freeBits: number; isZeroWidth: boolean } | undefined;
  private readonly isUnion: boolean;
  private readonly isMs: boolean;
  private readonly packBits: number;
  /** GCC counts bits within blocks of this size, and some of its rounding sees only that count. */
  private readonly blockBits: number;

  constructor(private readonly input: RecordInput) {
    const { definition, explicitAlign, abi } = input;
    this.alignBits = Math.max(1, explicitAlign) * 8;
    this.isUserAligned = explicitAlign > 0;
    this.isUnion = definition.keyword === 'union';
    this.isMs = usesMsBitFields(input);
    const pragma = abi.packsEveryRecord ? undefined : definition.pragmaPackAtClose;
    this.packBits = (pragma ?? abi.packStruct ?? Infinity) * 8;
    this.blockBits = Math.max(this.alignBits, abi.biggestAlign * 8);
  }

  place(): PlacedRecord {
    const placements = this.input.fields.map((field) => this.placeField(field));
    const size = roundUp(this.endBits + (this.unit?.freeBits ?? 0), this.alignBits) / 8;
    return { size, align: this.alignBits / 8, isUserAligned: this.isUserAligned, placements };
  }

  private placeField(field: Field): Placement {
    const wish = this.wishOf(field);
    const recordAlignBits = this.isMs ? this.msRecordAlignBits(field, wish) : this.recordAlignBits(field, wish);
    this.alignBits = Math.max(this.alignBits, recordAlignBits);
    this.isUserAligned ||= wish.isUserAligned;
    const offsetBits = this.isUnion ? 0 : this.isMs ? this.msOffset(field, wish) : this.offset(field, wish);
    this.endBits = Math.max(this.endBits, offsetBits + (field.width ?? field.type.size * 8));
    return { offsetBits, align: Math.ceil(Math.max(wish.alignBits, recordAlignBits) / 8) };
  }

  private wishOf(field: Field): Wish {
    const { abi } = this.input;
    const { type, width, explicitAlign } = field;
    // A System V zero-width bit-field escapes all packing but that of the command line.
    const isSeparator = width === 0 && !this.isMs;
    const isPacked = this.isPacked(field) && !isSeparator;
    const integerAlignBits = this.wholeIntegerAlignBits(field);
    let alignBits = Math.max(explicitAlign * 8, integerAlignBits, width === undefined || isSeparator ? 8 : 1);
    let isUserAligned = explicitAlign > 0;

    const followsType = width === undefined ? !(isPacked && isUserAligned) : isSeparator && abi.bitFieldTypeMatters;
    if (followsType && type.align * 8 > explicitAlign * 8) {
      alignBits = type.align * 8;
      isUserAligned = type.isUserAligned;
    }
    if (isPacked && explicitAlign === 0) alignBits = Math.min(alignBits, 8);
    if (!isPacked && !isUserAligned) alignBits = asGccMember(alignBits / 8, type, abi) * 8;
    return {
      alignBits: Math.min(alignBits, this.limitBits(isSeparator)),
      isUserAligned,
      isWholeInteger: integerAlignBits > 0,
    };
  }

  /** 0 unless the bit-field has the size of an integer and already lies where that integer could. */
  private wholeIntegerAlignBits(field: Field): number {
    const { width } = field;
    if (width === undefined || ![8, 16, 32, 64, 128].includes(width)) return 0;
    const alignBits = Math.min(width, this.input.abi.biggestAlign * 8);
    const isAligned = this.isUnion || this.endBits % alignBits === 0;
    return isAligned && !(alignBits > 8 && this.isPacked(field)) ? alignBits : 0;
  }

  private recordAlignBits(field: Field, wish: Wish): number {
    const { abi } = this.input;
    if (field.width === undefined || !abi.bitFieldTypeMatters) return wish.alignBits;
    if (field.member.name === undefined && !abi.unnamedBitFieldsAlignRecord) return 1;
    this.isUserAligned ||= field.type.isUserAligned;
    const isByteAligned = field.width > 0 && this.packBits === Infinity && this.isPacked(field);
    const limitBits = isByteAligned ? 8 : this.limitBits(field.width === 0);
    return Math.max(wish.alignBits, Math.min(this.typeAlignBits(field), limitBits));
  }

  private offset(field: Field, wish: Wish): number {
    const offsetBits = roundUp(this.endBits, wish.alignBits);
    const mayStraddle = !this.input.abi.bitFieldTypeMatters || this.isPacked(field) || this.packBits !== Infinity;
    if (!field.width || wish.isWholeInteger || mayStraddle) return offsetBits;
    this.isUserAligned ||= field.type.isUserAligned;
    const alignBits = this.typeAlignBits(field);
    const unitsTouched = Math.ceil(((offsetBits % alignBits) + field.width) / alignBits);
    if (unitsTouched <= Math.floor((field.type.size * 8) / alignBits)) return offsetBits;
    return this.roundInBlock(offsetBits, alignBits, wish.alignBits < this.blockBits ? this.endBits : offsetBits);
  }

  private msRecordAlignBits(field: Field, wish: Wish): number {
    const isPacked = this.isPacked(field);
    if (field.width === undefined && isPacked) return wish.alignBits;
    const isIgnored = field.width === 0 ? !this.unit || this.unit.isZeroWidth : isPacked;
    return isIgnored ? 1 : Math.min(Math.max(field.type.align * 8, wish.alignBits), this.packBits);
  }

  private msOffset(field: Field, wish: Wish): number {
    const { width } = field;
    const typeBits = field.type.size * 8;
    const run = this.unit?.isZeroWidth ? undefined : this.unit;
    if (width && run?.bits === typeBits && width <= run.freeBits) {
      run.freeBits -= width;
      return this.endBits;
    }
    // Whether to align is decided before the rest of the open unit is skipped.
    const isAligned = this.endBits % wish.alignBits === 0;
    const offsetBits = roundUp(this.endBits + (run?.freeBits ?? 0), isAligned ? 1 : wish.alignBits);
    const blockAt = this.unit || wish.alignBits >= this.blockBits ? offsetBits : this.endBits;
    this.unit =
      width === undefined
        ? undefined
        : { bits: typeBits, freeBits: width && typeBits - width, isZeroWidth: width === 0 };
    const startsRun = width === undefined || (run ? run.bits !== typeBits : width > 0);
    if (!startsRun) return offsetBits;
    return this.roundInBlock(
      offsetBits,
      Math.min(this.isPacked(field) ? 8 : field.type.align * 8, this.packBits),
      blockAt,
    );
  }

  /** Differs from plain rounding only for an alignment beyond the block's. */
  private roundInBlock(offsetBits: number, alignBits: number, bitInBlock: number): number {
    const blockStart = bitInBlock - (bitInBlock % this.blockBits);
    return blockStart + roundUp(offsetBits - blockStart, alignBits);
  }

  private typeAlignBits({ type }: Field): number {
    return (type.isUserAligned ? type.align : asGccMember(type.align, type, this.input.abi)) * 8;
  }

  private limitBits(isSeparator: boolean): number {
    return isSeparator ? (this.input.abi.packStruct ?? Infinity) * 8 : this.packBits;
  }

  private isPacked(field: Field): boolean {
    const { definition, abi } = this.input;
    const canBePacked = field.width !== undefined || field.type.align > 1;
    return canBePacked && (field.isPacked || definition.isPacked || abi.packsEveryRecord);
  }
}
