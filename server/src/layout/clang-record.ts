import type { Type } from '../types/type';
import type { Abi } from './abi';
import {
  powerOfTwoAtLeast,
  roundUp,
  usesMsBitFields,
  type Field,
  type PlacedRecord,
  type Placement,
  type RecordInput,
} from './metrics';
import { withoutTypedefs } from './type-metrics';

/** System V layout as clang does it, with its imitation of Microsoft bit-fields for MinGW and `ms_struct`. */
export function placeLikeClang(input: RecordInput): PlacedRecord {
  return new ClangRecord(input).place();
}

class ClangRecord {
  /** The end of what is allocated, which includes the spare bits of the last byte or unit. */
  private endBits = 0;
  private freeBits = 0;
  /** The furthest that `endBits` has been. */
  private sizeBits = 0;
  /** The size of the open Microsoft-style unit; 0 when there is none. */
  private unitBits = 0;
  private alignBits = 8;
  private readonly isUnion: boolean;
  private readonly isMs: boolean;
  private readonly packBits: number;

  constructor(private readonly input: RecordInput) {
    this.isUnion = input.definition.keyword === 'union';
    this.isMs = usesMsBitFields(input);
    this.packBits = (input.definition.pragmaPackAtOpen ?? input.abi.packStruct ?? Infinity) * 8;
  }

  place(): PlacedRecord {
    const { fields, explicitAlign } = this.input;
    const placements = fields.map((field) => {
      if (field.width === undefined) return this.placePlain(field);
      return this.isMs ? this.placeMsBitField(field, field.width) : this.placeBitField(field, field.width);
    });
    const align = Math.max(this.alignBits / 8, explicitAlign);
    return { size: roundUp(this.sizeBits / 8, align), align, isUserAligned: explicitAlign > 0, placements };
  }

  private placePlain(field: Field): Placement {
    const natural = Math.max(field.type.align, this.isMs ? msScalarAlign(field.member.type, this.input.abi) : 1);
    const alignBits = Math.min(Math.max(this.isPacked(field) ? 1 : natural, field.explicitAlign) * 8, this.packBits);
    const offsetBits = this.isUnion ? 0 : roundUp(this.endBits, alignBits);
    this.freeBits = this.unitBits = 0;
    return this.occupy(offsetBits, field.type.size * 8, alignBits);
  }

  private placeBitField(field: Field, width: number): Placement {
    const { abi } = this.input;
    const explicitBits = field.explicitAlign * 8;
    const typeAlignBits = abi.bitFieldTypeMatters ? field.type.align * 8 : 1;
    const isUnlimited = this.packBits === Infinity;
    // Under `#pragma pack`, `packed` on a bit-field has no effect.
    const isBitAligned = width > 0 && isUnlimited && this.isPacked(field);
    const alignBits = this.limited(Math.max(isBitAligned ? 1 : typeAlignBits, explicitBits), width);

    let offsetBits = this.nextBit();
    const straddles = (offsetBits % alignBits) + width > field.type.size * 8;
    if (width === 0 || (isUnlimited && straddles)) offsetBits = roundUp(offsetBits, alignBits);
    else if (explicitBits > 0 && explicitBits <= this.packBits) offsetBits = roundUp(offsetBits, explicitBits);

    const alignsRecord = field.member.name !== undefined || abi.unnamedBitFieldsAlignRecord;
    const placement = this.occupy(offsetBits, width, alignsRecord ? alignBits : 1);
    this.freeBits = this.endBits - (offsetBits + width);
    return placement;
  }

  private placeMsBitField(field: Field, width: number): Placement {
    const typeBits = field.type.size * 8;
    if (this.isUnion) return this.occupy(0, width > 0 ? typeBits : 8, 1);
    const isIgnored = width === 0 && this.unitBits === 0;
    const alignBits = this.limited(Math.max(isIgnored ? 1 : typeBits, field.explicitAlign * 8), width);
    if (this.unitBits !== typeBits || this.freeBits < width) this.freeBits = 0;

    if (width > 0 && this.freeBits > 0) {
      const placement = this.occupy(this.nextBit(), width, alignBits);
      this.freeBits -= width;
      return placement;
    }
    // A zero width counts from the last used bit, so under packing it can give back the rest of the unit.
    this.endBits = roundUp(this.nextBit(), alignBits);
    this.unitBits = width > 0 ? typeBits : 0;
    this.freeBits = this.unitBits - width;
    return this.occupy(this.endBits, this.unitBits, alignBits);
  }

  /** Packing leaves zero-width bit-fields alone. */
  private limited(alignBits: number, width: number): number {
    return width > 0 ? Math.min(alignBits, this.packBits) : alignBits;
  }

  private nextBit(): number {
    return this.isUnion ? 0 : this.endBits - this.freeBits;
  }

  private isPacked(field: Field): boolean {
    return field.isPacked || this.input.definition.isPacked;
  }

  private occupy(offsetBits: number, sizeBits: number, alignBits: number): Placement {
    this.endBits = Math.max(this.endBits, roundUp(offsetBits + sizeBits, 8));
    this.sizeBits = Math.max(this.sizeBits, this.endBits);
    this.alignBits = Math.max(this.alignBits, alignBits);
    return { offsetBits, align: Math.ceil(alignBits / 8) };
  }
}

/** In Microsoft style a basic type, or a sized array of one, aligns to its size whatever its typedefs say. */
function msScalarAlign(type: Type, abi: Abi): number {
  const bare = withoutTypedefs(type);
  if (bare.kind === 'array' && bare.length !== undefined) return msScalarAlign(bare.element, abi);
  const size = (bare.kind === 'scalar' && bare.name !== '__builtin_va_list' && abi.scalars[bare.name]?.size) || 1;
  return size === powerOfTwoAtLeast(size) ? size : 1;
}
