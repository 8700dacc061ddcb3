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

const OTHER = 0;
const SPACE = 1;
const WORD = 2;
/** May start a comment, a literal or an `#include`. */
const OPENER = 3;

const KINDS = new Uint8Array(0x10000).fill(WORD);
for (const code of [...KINDS.subarray(0, 256).keys(), 0xfeff]) {
  const isOpener = [QUOTE, APOSTROPHE, SLASH, HASH].includes(code);
  KINDS[code] = isWordPart(code) ? WORD : isSpace(code) ? SPACE : isOpener ? OPENER : OTHER;
}
// It ends every text.
KINDS[0] = OTHER;

/** Looking for a name anywhere in the text is this many times faster than listing all those in its code. */
const SEARCHES_PER_SCAN = 25;

function nextHash(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x9e3779b1);
}

/**
 * The names in a text that is read as neither C nor C++, outside comments, literals and `#include`s. A name before `*`
 * needs no body, and is left out. Only hashes are kept, so a mistake can only be a name too many.
 */
export class Mentions {
  private hashes: ReadonlySet<number> | undefined;
  private searches = 0;

  constructor(private text: string) {}

  /** Roughly, in bytes. */
  get size(): number {
    return 1 + (this.hashes ? 32 * this.hashes.size : this.text.length);
  }

  /** A member's name starts with a dot. */
  has(name: string): boolean {
    if (this.hashes === undefined) {
      if (++this.searches <= SEARCHES_PER_SCAN && !mayStandIn(this.text, name)) return false;
      this.hashes = new Set(hashesIn(this.text, codesOf(this.text), KINDS));
      this.text = '';
    }
    let hash = 0;
    for (let at = 0; at < name.length; at++) hash = nextHash(hash, name.charCodeAt(at));
    return this.hashes.has(hash >> 2);
  }
}

/** Whether the name is a whole word somewhere, code or not. A member's must follow `.`, `>` or what may be a comment. */
function mayStandIn(text: string, name: string): boolean {
  const word = name.replace('.', '');
  const kindAt = (at: number): number => (at >= 0 && at < text.length ? KINDS[text.charCodeAt(at)] : OTHER);
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
    if (kindAt(at - 1) === WORD || kindAt(at + word.length) === WORD) continue;
    let before = at - 1;
    while (kindAt(before) === SPACE && text[before] !== '\n' && text[before] !== '\r') before--;
    if (word === name || '.>/\r\n'.includes(text[before])) return true;
  }
  return false;
}

/** Most repeats are left out. */
function hashesIn(text: string, codes: Uint16Array, kinds: Uint8Array): number[] {
  const hashes: number[] = [];
  const recent = new Int32Array(4096);
  const { length } = text;
  let seed = 0;
  for (let at = 0; at < length;) {
    const code = codes[at];
    const kind = kinds[code];
    if (kind === WORD) {
      let hash = seed;
      do hash = nextHash(hash, codes[at++]);
      while (kinds[codes[at]] === kind);
      while (kinds[codes[at]] === SPACE) at++;
      if ((seed !== 0 || codes[at] !== STAR) && recent[hash >>> 20] !== hash)
        hashes.push((recent[hash >>> 20] = hash) >> 2);
      seed = 0;
    } else {
      const end = kind === OPENER ? afterNonCode(text, codes, at) : at;
      const selects = code === DOT || (code === GREATER && at > 0 && codes[at - 1] === MINUS);
      if (kind !== SPACE && end === at) seed = selects ? nextHash(0, DOT) : 0;
      at = end > at ? end : at + 1;
    }
  }
  return hashes;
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
