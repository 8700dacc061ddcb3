export interface IntegerLiteral {
  readonly value: bigint;
  readonly isDecimal: boolean;
  readonly isUnsigned: boolean;
  /** How many `l`s its suffix has. */
  readonly longs: number;
  /** C23's `wb`. */
  readonly isBitPrecise: boolean;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0o[0-7]+|0[0-7]*|[1-9]\d*)(u?(?:ll|l|wb|i8|i16|i32|i64)?u?)$/;

export function parseInteger(text: string): IntegerLiteral | undefined {
  const match = INTEGER.exec(text.replaceAll("'", '').toLowerCase());
  if (match === null) return undefined;
  const [, digits, suffix] = match;
  return {
    value: BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits),
    isDecimal: digits[0] !== '0',
    isUnsigned: suffix.includes('u'),
    longs: /ll|i64/.test(suffix) ? 2 : suffix.includes('l') ? 1 : 0,
    isBitPrecise: suffix.includes('wb'),
  };
}

export function parseFloating(text: string): { value: number; suffix: string } | undefined {
  const plain = text.replaceAll("'", '').toLowerCase();
  const hex = /^0x([\da-f]*)\.?([\da-f]*)p([+-]?\d+)(\w*)$/.exec(plain);
  if (hex) return { value: parseInt(hex[1] + hex[2], 16) * 2 ** (Number(hex[3]) - 4 * hex[2].length), suffix: hex[4] };
  const decimal = /^((?:\d*\.\d*|\d+(?=e))(?:e[+-]?\d+)?)(\w*)$/.exec(plain);
  return decimal ? { value: Number(decimal[1]), suffix: decimal[2] } : undefined;
}

/** `L`, `u`, `U`, `u8` or nothing. */
export function prefixOf(literal: string): string {
  return literal.slice(0, literal.search(/["']/));
}

const SIMPLE_ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, e: 27, E: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };
const CHARACTER = /\\(?:x([\da-fA-F]+)|([0-7]{1,3})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([^]))|[^]/gu;
const utf8 = new TextEncoder();

/** The code units of a string or character literal, without a terminator. */
export function codeUnitsOf(literal: string, unitBytes: number): number[] {
  const units: number[] = [];
  const content = literal.slice(prefixOf(literal).length + 1, -1);
  for (const [whole, hex, octal, short, long, simple] of content.matchAll(CHARACTER)) {
    if (hex ?? octal) units.push(hex ? parseInt(hex, 16) : parseInt(octal, 8));
    else if (simple) units.push(SIMPLE_ESCAPES[simple] ?? simple.charCodeAt(0));
    else units.push(...encode((short ?? long) ? parseInt(short ?? long, 16) : (whole.codePointAt(0) ?? 0), unitBytes));
  }
  return units;
}

function encode(codePoint: number, unitBytes: number): Iterable<number> {
  if (codePoint < 128 || unitBytes === 4 || codePoint > 0x10ffff) return [codePoint];
  const text = String.fromCodePoint(codePoint);
  return unitBytes === 1 ? utf8.encode(text) : text.split('').map((unit) => unit.charCodeAt(0));
}

export function characterValue(literal: string, charIsSigned: boolean): bigint {
  const prefix = prefixOf(literal);
  if (prefix !== '') return BigInt(codeUnitsOf(literal, 4).at(-1) ?? 0);
  const units = codeUnitsOf(literal, 1);
  const value = units.reduce((sum, unit) => (sum << 8n) | BigInt(unit & 0xff), 0n);
  return BigInt.asIntN(units.length === 1 && charIsSigned ? 8 : 32, value);
}
