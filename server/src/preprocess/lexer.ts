import { isDirectiveStart } from './directives';
import { MAX_FILE_TOKENS } from './limits';
import { intern } from './names';
import type { SourceFile } from './source-file';
import { AFTER_SPACE, FIRST_COLUMN, STARTS_LINE, Token, type TokenKind } from './token';

export interface Lexed {
  readonly tokens: Token[];
  readonly commentStarts: number[];
  readonly commentEnds: number[];
}

const [LF, CR, QUOTE, APOSTROPHE, STAR, DOT, SLASH, LESS, BACKSLASH] = [...'\n\r"\'*./<\\'].map((c) => c.charCodeAt(0));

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

/** By first character, longest first, each with the text it stands for. */
const punctuatorsByFirst: [spelling: string, text: string][][] = Array.from({ length: 128 }, () => []);
for (const spelling of PUNCTUATORS.split(' ')) {
  punctuatorsByFirst[spelling.charCodeAt(0)].push([spelling, DIGRAPHS[spelling] ?? spelling]);
}

const NUMBER = /\.?\d(?:[eEpP][+-]|'\w|[\w.$])*/y;
const HEADER_NAME = /<[^>\r\n]*>/y;
const LINE_END = /[\r\n]|$/g;
const SPLICE = /\\[ \t]*(?:\r\n?|\n)/g;
const LITERAL_PREFIXES: ReadonlySet<string> = new Set(['L', 'u', 'U', 'u8']);
const INCLUDE_WORDS: ReadonlySet<string> = new Set(['include', 'include_next', 'import']);

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isSpace = (code: number): boolean => code <= 32 || code === 0xa0 || code === 0xfeff;

function isWordPart(code: number): boolean {
  if (code >= 128) return !isSpace(code);
  return (code >= 97 && code <= 122) || code === 95 || (code >= 65 && code <= 90) || isDigit(code) || code === 36;
}

/** Cuts `written` into preprocessing tokens. Never fails: what is no token becomes one of kind `other`. */
export function lex(file: SourceFile, written: string): Lexed {
  return new Lexer(file, written).run();
}

class Lexer {
  private readonly result: Lexed = { tokens: [], commentStarts: [], commentEnds: [] };
  /** The text with its line splices removed; `splices` leads back to offsets in the file. */
  private readonly text: string;
  private readonly splices: { at: number; length: number }[] = [];
  private passedSplices = 0;
  private shift = 0;
  private at = 0;
  private flags = STARTS_LINE | FIRST_COLUMN;

  constructor(
    private readonly file: SourceFile,
    written: string,
  ) {
    let removed = 0;
    this.text = written.replace(SPLICE, (splice: string, offset: number) => {
      this.splices.push({ at: offset - removed, length: splice.length });
      removed += splice.length;
      return '';
    });
  }

  run(): Lexed {
    const { text } = this;
    while (this.at < text.length && this.result.tokens.length < MAX_FILE_TOKENS) {
      const code = text.charCodeAt(this.at);
      if (isSpace(code)) this.space(code);
      else if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(this.at + 1)))) this.match(NUMBER, 'number');
      else if (isWordPart(code) || this.startsUniversalName(this.at)) this.word();
      else if (code === QUOTE || code === APOSTROPHE) this.literal(this.at);
      else if (code === SLASH && this.comment()) continue;
      else if (code === LESS && this.followsInclude() && this.match(HEADER_NAME, 'string')) continue;
      else this.punctuator(code);
    }
    return this.result;
  }

  private space(code: number): void {
    const endsLine = code === LF || code === CR;
    this.flags = endsLine ? AFTER_SPACE | STARTS_LINE | FIRST_COLUMN : (this.flags & ~FIRST_COLUMN) | AFTER_SPACE;
    this.at++;
  }

  private comment(): boolean {
    const second = this.text.charCodeAt(this.at + 1);
    if (second !== STAR && second !== SLASH) return false;
    const end = second === SLASH ? this.lineEnd() : this.text.indexOf('*/', this.at + 2) + 2;
    this.result.commentStarts.push(this.fileOffset(this.at));
    this.at = end > this.at + 1 ? end : this.text.length;
    this.result.commentEnds.push(this.fileOffset(this.at - 1) + 1);
    this.flags = (this.flags & ~FIRST_COLUMN) | AFTER_SPACE;
    return true;
  }

  private word(): void {
    const { text } = this;
    let end = this.at + 1;
    while (end < text.length && (isWordPart(text.charCodeAt(end)) || this.startsUniversalName(end))) end++;
    const word = text.slice(this.at, end);
    const next = text.charCodeAt(end);
    if ((next === QUOTE || next === APOSTROPHE) && LITERAL_PREFIXES.has(word)) this.literal(end);
    else this.push('identifier', word, end);
  }

  private startsUniversalName(at: number): boolean {
    return this.text.charCodeAt(at) === BACKSLASH && /^[uU][\da-fA-F]{4}/.test(this.text.slice(at + 1, at + 6));
  }

  private literal(open: number): void {
    const { text } = this;
    const quote = text.charCodeAt(open);
    for (let end = open + 1; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code === quote)
        return this.push(quote === QUOTE ? 'string' : 'character', text.slice(this.at, end + 1), end + 1);
      if (code === LF || code === CR) break;
      if (code === BACKSLASH) end++;
    }
    const end = this.lineEnd();
    this.push('other', text.slice(this.at, end), end);
  }

  private followsInclude(): boolean {
    const { tokens } = this.result;
    const last = tokens.length - 1;
    return last > 0 && isDirectiveStart(tokens[last - 1]) && INCLUDE_WORDS.has(tokens[last].text);
  }

  private punctuator(code: number): void {
    for (const [spelling, text] of punctuatorsByFirst[code]) {
      if (spelling.length === 1 || this.text.startsWith(spelling, this.at)) {
        return this.push('punctuator', text, this.at + spelling.length);
      }
    }
    this.push('other', this.text[this.at], this.at + 1);
  }

  private match(pattern: RegExp, kind: TokenKind): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.push(kind, this.text.slice(this.at, pattern.lastIndex), pattern.lastIndex);
    return true;
  }

  private lineEnd(): number {
    LINE_END.lastIndex = this.at;
    return LINE_END.exec(this.text)?.index ?? this.text.length;
  }

  private push(kind: TokenKind, text: string, end: number): void {
    const name = kind === 'identifier' ? intern(text) : undefined;
    const start = this.fileOffset(this.at);
    const fileEnd = this.fileOffset(end - 1) + 1;
    this.result.tokens.push(
      new Token(kind, name?.text ?? text, name, this.file, start, fileEnd, this.flags, undefined),
    );
    this.at = end;
    this.flags = 0;
  }

  /** Must be asked in rising order. */
  private fileOffset(at: number): number {
    while (this.passedSplices < this.splices.length && this.splices[this.passedSplices].at <= at) {
      this.shift += this.splices[this.passedSplices++].length;
    }
    return at + this.shift;
  }
}
