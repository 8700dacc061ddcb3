import {
  APOSTROPHE,
  BACKSLASH,
  CR,
  DOT,
  GREATER,
  HASH,
  LF,
  MINUS,
  QUOTE,
  SLASH,
  STAR,
  codesOf,
  isSpace,
  isWordPart,
} from '../preprocess/code-units';

const nextHash = (hash: number, code: number): number => Math.imul(hash ^ code, 0x9e3779b1);
const asSmallInteger = (hash: number): number => hash >> 2;

/**
 * The names in a text that is read as neither C nor C++, outside comments, literals and `#include`s. A name before `*`
 * needs no body, and is left out. Only hashes are kept, so a mistake can only be a name too many.
 */
export class Mentions {
  private readonly hashes = new Set<number>();

  constructor(text: string) {
    const codes = codesOf(text);
    const { length } = text;
    let isMember = false;
    for (let at = 0; at < length;) {
      const code = codes[at];
      if (isSpace(code)) at++;
      else if (isWordPart(code)) {
        at = this.addWord(codes, at, length, isMember);
        isMember = false;
      } else {
        const next = afterNonCode(text, codes, at);
        if (next === at) isMember = code === DOT || (code === GREATER && at > 0 && codes[at - 1] === MINUS);
        at = Math.max(next, at + 1);
      }
    }
  }

  get size(): number {
    return this.hashes.size;
  }

  /** A member's name starts with a dot. */
  has(name: string): boolean {
    let hash = 0;
    for (let at = 0; at < name.length; at++) hash = nextHash(hash, name.charCodeAt(at));
    return this.hashes.has(asSmallInteger(hash));
  }

  private addWord(codes: Uint16Array, start: number, length: number, isMember: boolean): number {
    let hash = isMember ? nextHash(0, DOT) : 0;
    let at = start;
    while (isWordPart(codes[at])) hash = nextHash(hash, codes[at++]);
    while (at < length && isSpace(codes[at])) at++;
    if (isMember || codes[at] !== STAR) this.hashes.add(asSmallInteger(hash));
    return at;
  }
}

const INCLUDE_OR_LINE_COMMENT = /(?:#\s*include|\/\/).*/y;

/** The end of the comment, literal or `#include` at `at`; `at` itself when there is none. */
function afterNonCode(text: string, codes: Uint16Array, at: number): number {
  const code = codes[at];
  if (code === QUOTE || code === APOSTROPHE) return afterLiteral(codes, at, text.length);
  if (code === SLASH && codes[at + 1] === STAR) {
    const close = text.indexOf('*/', at + 2);
    return close < 0 ? text.length : close + 2;
  }
  if (code !== HASH && code !== SLASH) return at;
  INCLUDE_OR_LINE_COMMENT.lastIndex = at;
  return INCLUDE_OR_LINE_COMMENT.test(text) ? INCLUDE_OR_LINE_COMMENT.lastIndex : at;
}

function afterLiteral(codes: Uint16Array, open: number, length: number): number {
  for (let at = open + 1; at < length && codes[at] !== LF && codes[at] !== CR; at++) {
    if (codes[at] === codes[open]) return at + 1;
    if (codes[at] === BACKSLASH) at++;
  }
  return open;
}
