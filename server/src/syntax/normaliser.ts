import type { Token, TokenRange } from '../preprocess/token';
import { isSpecifier, type Keyword } from './keywords';
import type { Modifier, ReadContext, Rendering } from './rendering';
import { KEYWORD_REWRITES, PUNCTUATOR_REWRITES, rewriteLiteral, rewriteName } from './rewrites';

export interface Frame {
  /** `list` holds initialisers or enumerators, and `arguments` follow a name. */
  readonly kind:
    'top' | 'record' | 'block' | 'list' | 'condition' | 'measured' | 'arguments' | 'parentheses' | 'brackets';
  /** The index of the word that opens it. */
  readonly open: number;
  /** Each `?` that still waits for its `:`. */
  questions: number;
}

const CLOSER: Readonly<Record<Frame['kind'], string>> = {
  top: '',
  record: '}',
  block: '}',
  list: '}',
  arguments: ')',
  condition: ')',
  measured: ')',
  parentheses: ')',
  brackets: ']',
};

/** Walks over tokens and keeps the state that the rewrites in `rewrites.ts` look at. */
export class Normaliser {
  readonly rendering: Rendering = { words: [], froms: [], tos: [], modifiers: new Map(), blocks: new Map() };
  readonly tokens: readonly Token[];
  index = 0;
  end = 0;
  frame: Frame = { kind: 'top', open: -1, questions: 0 };
  /** The frame that the latest closing bracket ended. */
  closed: Frame | undefined;
  private readonly outerFrames: Frame[] = [];

  constructor(
    readonly context: ReadContext,
    readonly isFunction: boolean,
    /** Names that this declaration itself seems to declare, and whether as types. */
    readonly localNames: Map<string, boolean> = new Map(),
  ) {
    this.tokens = context.tokens;
  }

  render({ from, to }: TokenRange): void {
    this.index = from;
    this.end = to;
    while (this.index < to) {
      const token = this.tokens[this.index];
      if (token.kind === 'identifier') {
        const keyword = this.context.keywords.get(token.text);
        if (keyword) KEYWORD_REWRITES[keyword.role](this, keyword);
        else rewriteName(this);
      } else if (token.kind !== 'punctuator') rewriteLiteral(this);
      else {
        const rewrite = PUNCTUATOR_REWRITES.get(token.text);
        if (rewrite) rewrite(this);
        else this.emit(token.text);
      }
    }
  }

  /** Renders `range` by itself, as the statement `lead ( … ) ;`. */
  island(range: TokenRange, lead: string): Normaliser {
    const inner = new Normaliser(this.context, false, this.localNames);
    inner.index = inner.end = range.from;
    inner.insert(lead);
    inner.insert('(');
    inner.enter('parentheses');
    inner.render(range);
    inner.insert(')');
    inner.insert(';');
    return inner;
  }

  /** Closes what half-typed code left open, so that the finished part can still be read. */
  closeAll(): void {
    if (this.outerFrames.length > 0) this.context.flaws.push({ at: this.end - 1, reason: 'a bracket is not closed' });
    while (this.outerFrames.length > 0) this.insert(this.leave());
  }

  /** Writes `word` for the tokens up to `to`. */
  emit(word: string, to: number = this.index + 1): void {
    this.rendering.words.push(word);
    this.rendering.froms.push(this.index);
    this.rendering.tos.push((this.index = Math.min(to, this.end)));
  }

  insert(word: string): void {
    this.emit(word, this.index);
  }

  lift(role: Modifier['role'], word: string, to: number = this.index + 1, operand?: TokenRange): void {
    const { words, modifiers } = this.rendering;
    const modifier = { role, word, from: this.index, to: Math.min(to, this.end), operand };
    const known = modifiers.get(words.length);
    if (known) known.push(modifier);
    else modifiers.set(words.length, [modifier]);
    this.index = to;
  }

  enter(kind: Frame['kind']): void {
    this.outerFrames.push(this.frame);
    this.frame = { kind, open: this.rendering.words.length, questions: 0 };
  }

  /** Ends the innermost frame and gives the bracket that closes it, which must be the next word. */
  leave(): string {
    this.closed = this.frame;
    if (this.frame.kind === 'block') this.rendering.blocks.set(this.frame.open, this.rendering.words.length);
    this.frame = this.outerFrames.pop() ?? this.frame;
    return CLOSER[this.closed.kind];
  }

  get isInBraces(): boolean {
    return CLOSER[this.frame.kind] === '}';
  }

  /** The word written `back` words ago; empty before the first. */
  written(back: number = 1): string {
    const { words } = this.rendering;
    return words.length >= back ? words[words.length - back] : '';
  }

  /** What was lifted since the last word. */
  get pending(): readonly Modifier[] | undefined {
    return this.rendering.modifiers.get(this.rendering.words.length);
  }

  ahead(distance: number = 1): string {
    return this.index + distance < this.end ? this.tokens[this.index + distance].text : '';
  }

  keywordAhead(distance: number = 1): Keyword | undefined {
    return this.context.keywords.get(this.ahead(distance));
  }

  isNameAhead(distance: number = 1): boolean {
    return this.tokens[this.index + distance]?.kind === 'identifier' && this.keywordAhead(distance) === undefined;
  }

  seemsTypeName(at: number): boolean {
    const { text, kind } = this.tokens[at];
    if (kind !== 'identifier') return false;
    return this.context.settled.get(at) ?? this.localNames.get(text) ?? this.context.isTypedefName(text);
  }

  /** Whether a type, rather than an expression, starts at token `at`. */
  startsType(at: number): boolean {
    if (at >= this.tokens.length) return false;
    const keyword = this.context.keywords.get(this.tokens[at].text);
    if (keyword) return isSpecifier(keyword) || keyword.role === 'optionalType';
    return this.seemsTypeName(at) || (this.tokens[at + 1]?.text === '*' && this.tokens[at + 2]?.text === ')');
  }
}
