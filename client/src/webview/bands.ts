import type { RecordMap, RowGroup, ViewRow } from '../../../server/src/lsp/protocol';

/** The part of a member or hole that lies in one band. */
export interface Cell {
  readonly row: ViewRow;
  /** Nested members lie below their record, and a union's members below one another. */
  readonly lane: number;
  readonly startBit: number;
  readonly endBit: number;
  readonly isContinuation: boolean;
  readonly continues: boolean;
}

/** One line of the byte map. Where nothing starts or ends for many lines, one band stands for them all. */
export interface Band {
  readonly offset: number;
  readonly size: number;
  readonly cells: readonly Cell[];
}

interface Placed {
  readonly row: ViewRow;
  readonly lane: number;
}

export function bandsOf(map: RecordMap, bytesPerLine: number): Band[] {
  const placed: Placed[] = [];
  place(map, 0, placed);
  const starts = bandStarts(placed, map.size, bytesPerLine);
  return starts.slice(0, -1).map((offset, index) => {
    const size = starts[index + 1] - offset;
    return { offset, size, cells: cellsIn(placed, offset * 8, size * 8, bytesPerLine * 8) };
  });
}

/** Gives each row that takes space a lane from `firstLane` on, and returns the first lane left free. */
function place({ isUnion, rows }: RowGroup, firstLane: number, placed: Placed[]): number {
  let freeLane = firstLane;
  for (const row of rows.filter(({ sizeBits }) => sizeBits > 0)) {
    const lane = isUnion && row.kind !== 'padding' ? freeLane : firstLane;
    placed.push({ row, lane });
    freeLane = Math.max(freeLane, row.inner ? place(row.inner, lane + 1, placed) : lane + 1);
  }
  return freeLane;
}

/** The offset of each band, then the end of the last. */
function bandStarts(placed: readonly Placed[], size: number, bytesPerLine: number): number[] {
  const lineBits = bytesPerLine * 8;
  const lines = new Set([0, Math.ceil(size / bytesPerLine)]);
  for (const { row } of placed) {
    const first = Math.floor(row.offsetBits / lineBits);
    const end = (row.offsetBits + row.sizeBits) / lineBits;
    for (const line of [first, first + 1, Math.floor(end), Math.ceil(end)]) lines.add(line);
  }
  return [...lines].sort((a, b) => a - b).map((line) => line * bytesPerLine);
}

function cellsIn(placed: readonly Placed[], fromBit: number, sizeBits: number, lineBits: number): Cell[] {
  const toBit = fromBit + sizeBits;
  const inside = placed.filter(({ row }) => row.offsetBits < toBit && row.offsetBits + row.sizeBits > fromBit);
  const usedLanes = [...new Set(inside.map(({ lane }) => lane))].sort((a, b) => a - b);
  return inside.map(({ row, lane }) => ({
    row,
    lane: usedLanes.indexOf(lane),
    startBit: Math.max(0, row.offsetBits - fromBit),
    endBit: Math.min(lineBits, row.offsetBits + row.sizeBits - fromBit),
    isContinuation: row.offsetBits < fromBit,
    continues: row.offsetBits + row.sizeBits > toBit,
  }));
}
