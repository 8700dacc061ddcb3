import type { Place } from '../facts/place';

type PackedPlace = [
  path: number,
  line: number,
  column: number,
  lineCount: number,
  endColumn: number,
  inMacro?: PackedPlace,
];

const EMPTY: readonly never[] = Object.freeze([]);
const PLACE_KEYS: ReadonlySet<string> = new Set(['path', 'line', 'column', 'endLine', 'endColumn', 'inMacro']);

/** Longer strings are mostly paths and ids, which repeat. V8's JSON parser shares shorter ones by itself. */
const LONGEST_INLINE = 10;
const REFERENCE = '~';

/** Plain data as text. Places become short arrays, and long strings go into a table. Equal data gives equal text. */
export function pack(data: unknown): string {
  const table = new Map<string, number>();
  const numberOf = (text: string): number => {
    let number = table.get(text);
    if (number === undefined) table.set(text, (number = table.size));
    return number;
  };
  const packPlace = ({ path, line, column, endLine, endColumn, inMacro }: Place): PackedPlace => {
    const packed: PackedPlace = [numberOf(path), line, column, endLine - line, endColumn];
    if (inMacro) packed.push(packPlace(inMacro));
    return packed;
  };
  const walk = (value: unknown): unknown => {
    if (typeof value === 'string')
      return value.length > LONGEST_INLINE || value[0] === REFERENCE ? REFERENCE + numberOf(value) : value;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(walk);
    if (isPlace(value)) return { '@': packPlace(value) };
    const copy: Record<string, unknown> = {};
    for (const key in value) copy[key] = walk((value as Record<string, unknown>)[key]);
    return copy;
  };
  const packed = walk(data);
  return JSON.stringify([[...table.keys()], packed]);
}

function isPlace(value: object): value is Place {
  if (!('endColumn' in value)) return false;
  for (const key in value) if (!PLACE_KEYS.has(key)) return false;
  return true;
}

/** Reverses `pack`. Equal strings become one, which is most of an index's memory otherwise. */
export class Unpacker {
  private readonly strings = new Map<string, string>();

  unpack(text: string): unknown {
    const [table, data] = JSON.parse(text) as [string[], unknown];
    return this.revive(
      data,
      table.map((text) => this.intern(text)),
    );
  }

  private revive(value: unknown, table: readonly string[]): unknown {
    if (typeof value === 'string') return value[0] === REFERENCE ? table[Number(value.slice(1))] : value;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) value[index] = this.revive(value[index], table);
      return value.length > 0 ? value : EMPTY;
    }
    const fields = value as Record<string, unknown>;
    if (fields['@']) return placeFrom(fields['@'] as PackedPlace, table);
    for (const key in fields) fields[key] = this.revive(fields[key], table);
    return fields;
  }

  private intern(text: string): string {
    const known = this.strings.get(text);
    if (known === undefined) this.strings.set(text, text);
    return known ?? text;
  }
}

function placeFrom(packed: PackedPlace, table: readonly string[]): Place {
  const [path, line, column, endLine, endColumn] = [
    table[packed[0]],
    packed[1],
    packed[2],
    packed[1] + packed[3],
    packed[4],
  ];
  const inMacro = packed[5] && placeFrom(packed[5], table);
  return inMacro ? { path, line, column, endLine, endColumn, inMacro } : { path, line, column, endLine, endColumn };
}
