import {
  APOSTROPHE,
  BACKSLASH,
  CR,
  DOT,
  LESS,
  LF,
  QUOTE,
  SLASH,
  STAR,
  codesOf,
  isDigit,
  isSpace,
  isWordPart,
} from './code-units';
import { MAX_FILE_TOKENS } from './limits';
import { canonical, intern } from './names';
import { internPart } from './recent-names';
import type { Stretch } from './stretch';
import { AFTER_SPACE, FIRST_COLUMN, STARTS_LINE, traitsOf, type TokenKind } from './token';
import { ROW_SIZE, TokenList, type Spelling } from './token-list';

export interface Lexed {
  readonly tokens: TokenList;
  /** The index of the `#` of each directive. */
  readonly directiveStarts: number[];
  /** Offsets in the file. */
  readonly commentStarts: number[];
  readonly commentEnds: number[];
}

const PUNCTUATORS =
  '%:%: ... <<= >>= -> ++ -- << >> <= >= == != && || *= /= %= += -= &= ^= |= ## <: :> <% %> %: [ ] ( ) { } . & * + - ~ ! / % < > ^ | ? : ; = , #';
const DIGRAPHS: Readonly<Record<string, string>> = {
  '<:': '[',
  ':>': ']',
  '<%': '{',
  '%>': '}',
  '%:': '#',
  '%:%:': '##',
};

interface Punctuator {
  /** The code units after the first. */
  readonly rest: readonly number[];
  readonly text: string;
}

/** By first character, longest first. */
const punctuatorsByFirst: Punctuator[][] = Array.from({ length: 128 }, () => []);
for (const spelling of PUNCTUATORS.split(' ')) {
  const [first, ...rest] = [...spelling].map((character) => character.charCodeAt(0));
  punctuatorsByFirst[first].push({ rest, text: canonical(DIGRAPHS[spelling] ?? spelling) });
}

const NUMBER = /\.?\d(?:[eEpP][+-]|'\w|[\w.$])*/y;
const HEADER_NAME = /<[^>\r\n]*>/y;
const LINE_END = /[\r\n]|$/g;
const SPLICE = /\\[ \t]*(?:\r\n?|\n)/g;
const LITERAL_PREFIXES: ReadonlySet<string> = new Set(['L', 'u', 'U', 'u8']);
const INCLUDE_WORDS: ReadonlySet<Spelling> = new Set(['include', 'include_next', 'import'].map(intern));

/** Cuts the text of a stretch into preprocessing tokens. Never fails: what is no token becomes one of kind `other`. */
export function lex(stretch: Stretch, written: string, flags: number = STARTS_LINE | FIRST_COLUMN): Lexed {
  return new Lexer(stretch, written, flags).run();
}

function doubled(rows: Int32Array): Int32Array {
  const larger = new Int32Array(rows.length * 2);
  larger.set(rows);
  return larger;
}

class Lexer {
  private readonly spellings: Spelling[] = [];
  private rows: Int32Array;
  private readonly directiveStarts: number[] = [];
  private readonly commentStarts: number[] = [];
  private readonly commentEnds: number[] = [];
  /** The text with its line splices removed; `splices` leads back to offsets in the text as written. */
  private readonly text: string;
  private readonly length: number;
  private readonly codes: Uint16Array;
  private readonly splices: { at: number; length: number }[] = [];
  private passedSplices = 0;
  private nextSpliceAt = 0;
  private shift = 0;
  private at = 0;

  constructor(
    private readonly stretch: Stretch,
    written: string,
    private flags: number,
  ) {
    let removed = 0;
    this.text = written.replace(SPLICE, (splice: string, offset: number) => {
      this.splices.push({ at: offset - removed, length: splice.length });
      removed += splice.length;
      return '';
    });
    this.length = this.text.length;
    this.codes = codesOf(this.text);
    this.rows = new Int32Array(ROW_SIZE * (1 + (this.length >> 3)));
  }

  run(): Lexed {
    const { codes, length, spellings, directiveStarts, commentStarts, commentEnds } = this;
    while (this.at < length && spellings.length < MAX_FILE_TOKENS) {
      const code = codes[this.at];
      if (isSpace(code)) this.spaces();
      else if (isDigit(code) || (code === DOT && isDigit(this.codes[this.at + 1]))) this.number();
      else if (isWordPart(code) || (code === BACKSLASH && this.startsUniversalName(this.at))) this.word();
      else if (code === QUOTE || code === APOSTROPHE) this.literal(this.at);
      else if (code === SLASH && this.comment()) continue;
      else if (code === LESS && this.followsInclude() && this.headerName()) continue;
      else this.punctuator(code);
    }
    const tokens = new TokenList(this.stretch, spellings.slice(), this.rows.slice(0, spellings.length * ROW_SIZE));
    return { tokens, directiveStarts, commentStarts, commentEnds };
  }

  private spaces(): void {
    const { codes, length } = this;
    let { at, flags } = this;
    for (; at < length; at++) {
      const code = codes[at];
      if (!isSpace(code)) break;
      flags = code === LF || code === CR ? STARTS_LINE | FIRST_COLUMN : flags & ~FIRST_COLUMN;
    }
    this.at = at;
    this.flags = flags | AFTER_SPACE;
  }

  private comment(): boolean {
    const second = this.codes[this.at + 1];
    if (second !== STAR && second !== SLASH) return false;
    const end = second === SLASH ? this.lineEnd() : this.text.indexOf('*/', this.at + 2) + 2;
    this.commentStarts.push(this.stretch.start + this.writtenOffset(this.at));
    this.at = end > this.at + 1 ? end : this.text.length;
    this.commentEnds.push(this.stretch.start + this.writtenOffset(this.at - 1) + 1);
    this.flags = (this.flags & ~FIRST_COLUMN) | AFTER_SPACE;
    return true;
  }

  private word(): void {
    const { codes } = this;
    let end = this.at + 1;
    while (isWordPart(codes[end]) || (codes[end] === BACKSLASH && this.startsUniversalName(end))) end++;
    const code = codes[end];
    const name = internPart(this.text, codes, this.at, end);
    if ((code === QUOTE || code === APOSTROPHE) && LITERAL_PREFIXES.has(name.text)) this.literal(end);
    else this.push('identifier', name, end);
  }

  private startsUniversalName(backslash: number): boolean {
    return /^[uU][\da-fA-F]{4}/.test(this.text.slice(backslash + 1, backslash + 6));
  }

  private number(): void {
    const { codes } = this;
    let end = this.at + 1;
    while (isDigit(codes[end])) end++;
    if (isWordPart(codes[end]) || codes[end] === DOT || codes[end] === APOSTROPHE) {
      NUMBER.lastIndex = this.at;
      NUMBER.test(this.text);
      end = NUMBER.lastIndex;
    }
    this.push('number', internPart(this.text, codes, this.at, end).text, end);
  }

  private literal(open: number): void {
    const { codes, length } = this;
    const quote = codes[open];
    for (let end = open + 1; end < length; end++) {
      const code = codes[end];
      if (code === quote) return this.pushText(quote === QUOTE ? 'string' : 'character', end + 1);
      if (code === LF || code === CR) break;
      if (code === BACKSLASH) end++;
    }
    this.pushText('other', this.lineEnd());
  }

  private followsInclude(): boolean {
    const last = this.spellings.length - 1;
    return this.directiveStarts.at(-1) === last - 1 && INCLUDE_WORDS.has(this.spellings[last]);
  }

  private punctuator(code: number): void {
    const { codes } = this;
    const next = this.at + 1;
    for (const { rest, text } of punctuatorsByFirst[code]) {
      let same = 0;
      while (same < rest.length && rest[same] === codes[next + same]) same++;
      if (same === rest.length) return this.push('punctuator', text, next + same);
    }
    this.pushText('other', this.at + 1);
  }

  private headerName(): boolean {
    HEADER_NAME.lastIndex = this.at;
    if (!HEADER_NAME.test(this.text)) return false;
    this.pushText('string', HEADER_NAME.lastIndex);
    return true;
  }

  private lineEnd(): number {
    LINE_END.lastIndex = this.at;
    return LINE_END.exec(this.text)?.index ?? this.text.length;
  }

  private pushText(kind: TokenKind, end: number): void {
    this.push(kind, canonical(this.text.slice(this.at, end)), end);
  }

  private push(kind: TokenKind, spelling: Spelling, end: number): void {
    const offset = this.writtenOffset(this.at);
    const width = this.writtenOffset(end - 1) + 1 - offset;
    const { spellings, flags } = this;
    const row = spellings.length * ROW_SIZE;
    if (row === this.rows.length) this.rows = doubled(this.rows);
    this.rows[row] = offset;
    this.rows[row + 1] = width;
    this.rows[row + 2] = traitsOf(kind, flags);
    if (flags & STARTS_LINE && spelling === '#') this.directiveStarts.push(spellings.length);
    spellings.push(spelling);
    this.at = end;
    this.flags = 0;
  }

  /** Must be asked in rising order. */
  private writtenOffset(at: number): number {
    if (at >= this.nextSpliceAt) this.passSplices(at);
    return at + this.shift;
  }

  private passSplices(at: number): void {
    const { splices } = this;
    while (this.passedSplices < splices.length && splices[this.passedSplices].at <= at) {
      this.shift += splices[this.passedSplices++].length;
    }
    this.nextSpliceAt = this.passedSplices < splices.length ? splices[this.passedSplices].at : this.text.length;
  }
}
