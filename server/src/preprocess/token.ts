import type { Macro } from './macro';
import { canonical, type Name } from './names';
import type { SourceFile } from './source-file';
import type { Stretch } from './stretch';

const KINDS = ['identifier', 'punctuator', 'number', 'string', 'character', 'other'] as const;
export type TokenKind = (typeof KINDS)[number];

export const AFTER_SPACE = 1;
export const STARTS_LINE = 2;
export const FIRST_COLUMN = 4;
/** Named a macro during that macro's own expansion, so it never expands again. */
export const PAINTED = 8;
/** Made by `#`, `##` or a built-in macro: its text is not what stands at its position. */
export const SYNTHESISED = 16;
export const FROM_COUNTER = 32;
/** An opening brace after `#pragma ms_struct on`. */
export const UNDER_MS_STRUCT = 64;
/** The value of `__LINE__`, while that fits the smallest `int`. */
export const FROM_LINE = 128;

const FLAG_BITS = 8;
const KIND_UNIT = 1 << FLAG_BITS;
const WIDTH_UNIT = KIND_UNIT * 8;

/** A token's kind, flags and width are one number, since three fields would make it a fifth larger. */
export const traitsOf = (kind: TokenKind, flags: number): number => KINDS.indexOf(kind) * KIND_UNIT + flags;
export const widened = (traits: number, width: number): number => traits + width * WIDTH_UNIT;
export const flagsIn = (traits: number): number => traits & (KIND_UNIT - 1);

/** One use of a macro. */
export interface Expansion {
  readonly macro: Macro;
  readonly name: Token;
  /** The closing parenthesis, or the name again for an object-like macro. */
  readonly last: Token;
}

export class Token {
  /** `#pragma pack` in bytes. Only braces carry it. */
  pack?: number;
  /** Set when this token is here only because a missing header left some macro undefined; says which. */
  guess?: string;
  /** Some result rests on the value of this `__LINE__`, and not only on its type. */
  isEvaluated?: boolean;

  constructor(
    readonly text: string,
    readonly name: Name | undefined,
    /** Where it is written: in a `#define`, if it came from a macro's body. */
    public stretch: Stretch,
    public offset: number,
    /** See `traitsOf`. */
    readonly traits: number,
    /** The use of the macro whose body holds it. A macro argument keeps the origin it had before the call. */
    readonly expansion: Expansion | undefined,
  ) {}

  get kind(): TokenKind {
    return KINDS[(this.traits & (WIDTH_UNIT - 1)) >> FLAG_BITS];
  }

  get width(): number {
    return Math.floor(this.traits / WIDTH_UNIT);
  }

  get flags(): number {
    return flagsIn(this.traits);
  }

  get file(): SourceFile {
    return this.stretch.file;
  }

  get start(): number {
    return this.stretch.start + this.offset;
  }

  get end(): number {
    return this.stretch.start + this.offset + this.width;
  }
}

export function copyOf(token: Token, flags: number, expansion: Expansion | undefined = token.expansion): Token {
  const { text, name, stretch, offset, traits, guess } = token;
  return guessing(new Token(text, name, stretch, offset, traits - flagsIn(traits) + flags, expansion), guess);
}

/** A token that the preprocessor makes up, at the place of `at`. */
export function synthesised(
  { kind, text, name }: Pick<Token, 'kind' | 'text'> & { readonly name?: Name },
  { stretch, offset, width }: Token,
  flags: number,
  expansion: Expansion | undefined,
): Token {
  const traits = widened(traitsOf(kind, flags | SYNTHESISED), width);
  return new Token(name?.text ?? canonical(text), name, stretch, offset, traits, expansion);
}

/** Marks the token itself, unless it has a guess already. */
export function guessing(token: Token, guess: string | undefined): Token {
  if (guess !== undefined) token.guess ??= guess;
  return token;
}

export function spaced(token: Token, space: number): Token {
  return (token.flags & AFTER_SPACE) === space ? token : copyOf(token, (token.flags & ~AFTER_SPACE) | space);
}

/** Source text for `tokens`, with one space wherever there was any. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map((token, index) => (index > 0 && token.flags & AFTER_SPACE ? ' ' : '') + token.text).join('');
}

const isOpener = (text: string): boolean => text === '(' || text === '[' || text === '{';
const isCloser = (text: string): boolean => text === ')' || text === ']' || text === '}';

export const nestingOf = ({ text }: Token): number => Number(isOpener(text)) - Number(isCloser(text));

/** The index of the bracket that closes the one at `open`, or `end` when none does. */
export function closerOf(tokens: readonly Token[], open: number, end: number = tokens.length): number {
  let depth = 0;
  for (let index = open; index < end; index++) {
    const { text } = tokens[index];
    if (isOpener(text)) depth++;
    else if (isCloser(text) && --depth === 0) return index;
  }
  return end;
}

/** Token indexes; `to` is exclusive. */
export interface TokenRange {
  readonly from: number;
  readonly to: number;
}

/** The parts of a range between the `separator`s that are outside all brackets. */
export function splitAt(separator: string, tokens: readonly Token[], { from, to }: TokenRange): TokenRange[] {
  const parts: TokenRange[] = [];
  let start = from;
  for (let index = from; index < to; index++) {
    if (isOpener(tokens[index].text)) index = closerOf(tokens, index, to);
    else if (tokens[index].text === separator) {
      parts.push({ from: start, to: index });
      start = index + 1;
    }
  }
  return [...parts, { from: start, to }];
}
