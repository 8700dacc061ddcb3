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

/** Plain data as text. Places, which are most of it, become short arrays. Equal data gives equal text. */
export function pack(data: unknown): string {
  const paths = new Map<string, number>();
  const packPlace = ({ path, line, column, endLine, endColumn, inMacro }: Place): PackedPlace => {
    if (!paths.has(path)) paths.set(path, paths.size);
    const packed: PackedPlace = [paths.get(path) as number, line, column, endLine - line, endColumn];
    if (inMacro) packed.push(packPlace(inMacro));
    return packed;
  };
  const walk = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.map(walk);
    if (isPlace(value)) return { '@': packPlace(value) };
    const copy: Record<string, unknown> = {};
    for (const key in value) copy[key] = walk((value as Record<string, unknown>)[key]);
    return copy;
  };
  const packed = walk(data);
  return JSON.stringify([[...paths.keys()], packed]);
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
    const [paths, data] = JSON.parse(text) as [string[], unknown];
    return this.revive(
      data,
      paths.map((path) => this.intern(path)),
    );
  }

  private revive(value: unknown, paths: readonly string[]): unknown {
    if (typeof value === 'string') return this.intern(value);
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) {
      for (let index = 0; index < value.length; index++) value[index] = this.revive(value[index], paths);
      return value.length > 0 ? value : EMPTY;
    }
    const fields = value as Record<string, unknown>;
    if (fields['@']) return placeFrom(fields['@'] as PackedPlace, paths);
    for (const key in fields) fields[key] = this.revive(fields[key], paths);
    return fields;
  }

  private intern(text: string): string {
    const known = this.strings.get(text);
    if (known === undefined) this.strings.set(text, text);
    return known ?? text;
  }
}

function placeFrom(packed: PackedPlace, paths: readonly string[]): Place {
  const [path, line, column, endLine, endColumn] = [
    paths[packed[0]],
    packed[1],
    packed[2],
    packed[1] + packed[3],
    packed[4],
  ];
  const inMacro = packed[5] && placeFrom(packed[5], paths);
  return inMacro ? { path, line, column, endLine, endColumn, inMacro } : { path, line, column, endLine, endColumn };
}
