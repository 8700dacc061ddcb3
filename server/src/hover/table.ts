import type { Abi } from '../layout/abi';
import type { Member } from '../types/type';
import {
  facts,
  formatBitRange,
  formatCount,
  formatNumber,
  formatOffset,
  formatSize,
  type NumberFormat,
} from './numbers';
import { allRows, describeHole, describeMember, type Row, type Rows } from './rows';

export interface TableOptions {
  readonly abi: Abi;
  readonly format: NumberFormat;
  /** Longer tables keep their start, their end, their largest holes and the focus, and fold the rest. */
  readonly maxRows?: number;
  readonly focus?: Member;
}

export interface TableLine {
  readonly kind: 'heading' | 'member' | 'hole' | 'note';
  readonly text: string;
}

interface Entry {
  readonly kind: TableLine['kind'];
  readonly offset?: string;
  readonly size?: string;
  readonly text: string;
}

type Listed = ReturnType<typeof allRows>;

/** The member table as aligned text. Whatever is not a member is a C comment, so that a C highlighter dims it. */
export function memberTable(rows: Rows, options: TableOptions): TableLine[] {
  const listed = allRows(rows);
  if (listed.length === 0) return [];
  const heading: Entry = { kind: 'heading', offset: 'offset', size: 'size', text: 'member' };
  const entries = [heading, ...entriesOf(listed, rows.isUnion, options)];
  const widthOf = (column: 'offset' | 'size'): number =>
    entries.reduce((width, entry) => Math.max(width, entry[column]?.length ?? 0), 0);
  const [offsetWidth, sizeWidth] = [widthOf('offset'), widthOf('size')];
  return entries.map(({ kind, offset = '', size = '', text }) => ({
    kind,
    text: `${offset.padStart(offsetWidth)}  ${size.padStart(sizeWidth)}  ${text}`,
  }));
}

function entriesOf(listed: Listed, isUnion: boolean, options: TableOptions): Entry[] {
  const kept = keptIndexes(listed, options);
  const entries: Entry[] = [];
  let folded: Row[] = [];
  let cacheLine = 0;
  listed.forEach(({ row, depth }, index) => {
    if (kept && !kept.has(index)) return void folded.push(row);
    if (folded.length > 0) entries.push(foldEntry(folded, options.format));
    const line = Math.floor(row.offsetBits / 8 / options.abi.cacheLineBytes);
    if (depth === 0 && !isUnion && line > cacheLine) {
      if (folded.length === 0) entries.push(cacheLineEntry(line, row, options));
      cacheLine = line;
    }
    folded = [];
    entries.push(rowEntry(row, depth, options));
  });
  return entries;
}

function rowEntry(row: Row, depth: number, { format, focus }: TableOptions): Entry {
  const numbers = { offset: formatOffset(row, format), size: formatSize(row, format) };
  const indent = '  '.repeat(depth);
  if (!row.member) return { kind: 'hole', ...numbers, text: `${indent}// ${describeHole(row)}` };
  const remark = facts(formatBitRange(row), row.member === focus && '◀');
  return { kind: 'member', ...numbers, text: indent + describeMember(row.member) + (remark && `  // ${remark}`) };
}

function cacheLineEntry(line: number, next: Row, { abi, format }: TableOptions): Entry {
  const start = line * abi.cacheLineBytes;
  const verb = next.offsetBits === start * 8 ? 'starts' : 'started';
  return { kind: 'note', text: `// ── cache line ${line} ${verb} at ${formatNumber(start, format)} ──` };
}

function foldEntry(rows: readonly Row[], format: NumberFormat): Entry {
  const members = rows.filter((row) => row.member).length;
  const padding = rows.reduce((sum, row) => sum + (row.member || row.isBits ? 0 : row.sizeBits / 8), 0);
  const holds = facts(
    formatCount(members, 'more member'),
    padding > 0 && `${formatCount(padding, 'byte', format)} of padding`,
  );
  return { kind: 'note', text: `// ⋯ ${holds}` };
}

/** Undefined when every row fits. The last row is always kept, so a fold never ends the table. */
function keptIndexes(listed: Listed, { maxRows = Infinity, focus }: TableOptions): Set<number> | undefined {
  if (listed.length <= maxRows) return undefined;
  const indexes = listed.map((_, index) => index);
  const focused = indexes.filter((index) => focus && listed[index].row.member === focus).slice(0, 1);
  const largestHoles = indexes
    .filter((index) => !listed[index].row.member)
    .sort((a, b) => listed[b].row.sizeBits - listed[a].row.sizeBits)
    .slice(0, Math.floor(maxRows / 8));
  const byImportance = [
    listed.length - 1,
    ...focused.flatMap((index) => [index, index - 1, index + 1, index - 2, index + 2]),
    ...largestHoles.flatMap((index) => [index, index - 1]),
    listed.length - 2,
    ...indexes,
  ];
  const kept = new Set([...new Set(byImportance.filter((index) => index in listed))].slice(0, maxRows - 4));
  // A fold takes a line too, so it never stands for a single row.
  for (const index of indexes) if ((index === 0 || kept.has(index - 1)) && kept.has(index + 1)) kept.add(index);
  return kept;
}
