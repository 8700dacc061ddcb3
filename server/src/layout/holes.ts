import type { MemberLayout, RecordLayout } from './record';

/** A run of bits that no member of the record itself covers. */
export interface Hole {
  readonly offsetBits: number;
  readonly sizeBits: number;
  /** The index of the member that it is listed after; -1 when it comes before them all. */
  readonly afterMember: number;
  /** Nothing follows it. */
  readonly isTail: boolean;
}

type Extent = Pick<RecordLayout, 'size' | 'members'>;

/**
 * Holes and tail padding, by offset. An unnamed bit-field is a declared member and so no hole.
 * A nested or anonymous record covers its whole size; ask its own layout for the holes inside.
 */
export function holesOf({ size, members }: Extent): Hole[] {
  const holes: Hole[] = [];
  let endBits = 0;
  let afterMember = -1;
  members.forEach((member, index) => {
    if (isZeroWidthBitField(member)) return;
    const sizeBits = member.offsetBits - endBits;
    if (sizeBits > 0) holes.push({ offsetBits: endBits, sizeBits, afterMember, isTail: false });
    endBits = Math.max(endBits, member.offsetBits + member.sizeBits);
    afterMember = index;
  });
  const tailBits = size * 8 - endBits;
  if (tailBits > 0)
    holes.push({ offsetBits: endBits, sizeBits: tailBits, afterMember: members.length - 1, isTail: true });
  return holes;
}

/** The whole bytes inside a hole; spare bits next to a bit-field don't count. */
export function wholeBytesOf({ offsetBits, sizeBits }: Hole): number {
  return Math.max(0, Math.floor((offsetBits + sizeBits) / 8) - Math.ceil(offsetBits / 8));
}

export function paddingBytes(layout: Extent): number {
  return holesOf(layout).reduce((sum, hole) => sum + wholeBytesOf(hole), 0);
}

function isZeroWidthBitField({ member }: MemberLayout): boolean {
  return member.bitWidth === 0;
}
