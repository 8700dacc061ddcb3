import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

type DoubleByte = 'shiftjis' | 'gbk';
export type EncodingName = 'utf8' | 'utf16le' | 'utf16be' | 'utf32le' | 'utf32be' | 'latin1' | DoubleByte;

export interface Encoding {
  readonly name: EncodingName;
  readonly hasBom: boolean;
}

export const UTF8: Encoding = { name: 'utf8', hasBom: false };

/** UTF-32LE comes first because its mark starts with UTF-16LE's. */
const MARKS: ReadonlyMap<EncodingName, Buffer> = new Map([
  ['utf32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf8', Buffer.from([0xef, 0xbb, 0xbf])],
  ['utf16le', Buffer.from([0xff, 0xfe])],
  ['utf16be', Buffer.from([0xfe, 0xff])],
]);

/** The byte pairs that everyday text in each encoding is made of. */
const COMMON_PAIR: Record<DoubleByte, (lead: number, trail: number) => boolean> = {
  shiftjis: (lead) => lead >= 0x81 && lead <= 0x98,
  gbk: (lead, trail) => lead >= 0xa1 && lead <= 0xd7 && trail >= 0xa1,
};

/** Spares a file with a lone `©` the loading of the East Asian tables. */
const MAY_BE_DOUBLE_BYTE = /[\x81-\x9f]|[\x80-\xff][\x40-\x7e]?[\x80-\xff]/;

/** A well-formed multi-byte sequence, or one stray byte, in bytes read as Latin-1. */
const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(?!\xe0[\x80-\x9f]|\xed[\xa0-\xbf])[\xe0-\xef][\x80-\xbf]{2}|(?!\xf0[\x80-\x8f]|\xf4[\x90-\xbf])[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** A stray byte in UTF-8 becomes a lone surrogate, which no real text holds, and so can be written back. */
const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;

export function isPlainUtf8(bytes: Buffer): boolean {
  return isUtf8(bytes) && bytes[0] !== 0xef && !guessWide(bytes);
}

/** Never fails and never loses a byte: `encode` gives the same bytes back. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  if (isAscii(bytes) && !guessWide(bytes)) return { text: bytes.toString('latin1'), encoding: UTF8 };
  for (const [name, mark] of MARKS) {
    if (!bytes.subarray(0, mark.length).equals(mark)) continue;
    const text = decodeExactly(bytes.subarray(mark.length), name);
    if (text !== undefined) return { text, encoding: { name, hasBom: true } };
  }
  const name = guessWide(bytes) ?? guessNarrow(bytes);
  return { text: decodeAs(bytes, name), encoding: { name, hasBom: false } };
}

/** Undefined when the encoding lacks one of the characters. */
export function encode(text: string, { name, hasBom }: Encoding): Buffer | undefined {
  const body = encodeAs(text, name);
  if (name !== 'utf8' && decodeAs(body, name) !== text) return undefined;
  const mark = hasBom ? MARKS.get(name) : undefined;
  return mark ? Buffer.concat([mark, body]) : body;
}

function decodeAs(bytes: Buffer, name: EncodingName): string {
  if (name === 'latin1') return bytes.toString(name);
  if (name !== 'utf8') return iconv.decode(bytes, name, { stripBOM: false });
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes
    .toString('latin1')
    .replace(UTF8_SEQUENCE, (sequence) =>
      sequence.length === 1
        ? String.fromCharCode(STRAY_BASE + sequence.charCodeAt(0))
        : Buffer.from(sequence, 'latin1').toString('utf8'),
    );
}

function encodeAs(text: string, name: EncodingName): Buffer {
  if (name !== 'utf8') return iconv.encode(text, name, { addBOM: false });
  const parts = text.split(STRAY);
  return Buffer.concat(
    parts.map((part, i) => (i % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BASE) : Buffer.from(part))),
  );
}

function decodeExactly(bytes: Buffer, name: EncodingName): string | undefined {
  const text = decodeAs(bytes, name);
  return encodeAs(text, name).equals(bytes) ? text : undefined;
}

/** C is mostly ASCII, so in UTF-16 every other byte tends to be zero. */
function guessWide(bytes: Buffer): EncodingName | undefined {
  const sample = bytes.subarray(0, 4096);
  if (bytes.length % 2 !== 0 || !sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.abs(zeros[0] - zeros[1]) < sample.length / 16) return undefined;
  return zeros[1] > zeros[0] ? 'utf16le' : 'utf16be';
}

function guessNarrow(bytes: Buffer): EncodingName {
  if (isUtf8(bytes)) return 'utf8';
  const latin1 = bytes.toString('latin1');
  const sequences = latin1.match(UTF8_SEQUENCE) ?? [];
  const strays = sequences.filter((sequence) => sequence.length === 1).length;
  const mostlyUtf8 = strays <= sequences.length / 2;
  if (strays <= sequences.length / 8) return 'utf8';
  if (!MAY_BE_DOUBLE_BYTE.test(latin1)) return mostlyUtf8 ? 'utf8' : 'latin1';
  const japanese = likelihood(bytes, 'shiftjis');
  const chinese = likelihood(bytes, 'gbk');
  if (japanese === 0 && chinese === 0) return mostlyUtf8 ? 'utf8' : 'latin1';
  return japanese > chinese ? 'shiftjis' : 'gbk';
}

/**
 * Zero unless the bytes read as East Asian text. Accented Latin words often decode too, but give rare characters
 * that stand alone among ASCII letters.
 */
function likelihood(bytes: Buffer, name: DoubleByte): number {
  const text = decodeExactly(bytes, name);
  if (text === undefined) return 0;
  const isCommon = (character: string): boolean => {
    const pair = iconv.encode(character, name);
    return pair.length === 2 && COMMON_PAIR[name](pair[0], pair[1]);
  };
  const runs = [...text.matchAll(/([A-Za-z]?)([\x80-\uffff]+)([A-Za-z]?)/g)].slice(0, 200);
  const likely = runs.filter(([whole, , run]) => run.length > 1 || (whole === run && isCommon(run)));
  if (likely.length * 2 < runs.length) return 0;
  return 1 + likely.flatMap(([, , run]) => [...run]).filter(isCommon).length;
}
