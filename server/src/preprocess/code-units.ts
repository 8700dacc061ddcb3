import { endianness } from 'node:os';

const SHARED = new Uint16Array(1 << 19);
const SHARED_BYTES = Buffer.from(SHARED.buffer);
const IS_BIG_ENDIAN = endianness() === 'BE';

/** The code units of `text` and then a zero, good until the next call. V8 reads these much faster than a string's. */
export function codesOf(text: string): Uint16Array {
  const codes = text.length < SHARED.length ? SHARED : new Uint16Array(text.length + 1);
  const bytes = codes === SHARED ? SHARED_BYTES : Buffer.from(codes.buffer);
  const written = bytes.write(text, 'utf16le');
  if (IS_BIG_ENDIAN) bytes.subarray(0, written).swap16();
  codes[text.length] = 0;
  return codes;
}

export const LF = 10;
export const CR = 13;
export const QUOTE = 34;
export const APOSTROPHE = 39;
export const STAR = 42;
export const DOT = 46;
export const SLASH = 47;
export const LESS = 60;
export const BACKSLASH = 92;

export const isDigit = (code: number): boolean => code >= 48 && code <= 57;
export const isSpace = (code: number): boolean => code <= 32 || code === 0xa0 || code === 0xfeff;

const ASCII_WORD_PARTS = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w$]/.test(String.fromCharCode(code))));
export const isWordPart = (code: number): boolean => (code < 128 ? ASCII_WORD_PARTS[code] === 1 : !isSpace(code));
