import type { Token, TokenRange } from '../preprocess/token';
import { isSpecifier, type Keyword } from './keywords';
import { checkBracketDepth } from './limits';
import { emptyRendering, makeRoom, type Frame, type Modifier, type ReadContext, type Rendering } from './rendering';
import { KEYWORD_REWRITES, rewriteLiteral, rewriteName, rewritePunctuator } from './rewrites';

const TYPICAL_ISLAND_WORDS = 8;

/** Walks over tokens and keeps the state that the rewrites in `rewrites.ts` look at. */
export class Normaliser {
  readonly rendering: Rendering;
  readonly tokens: readonly Token[];
  index = 0;
  end = 0;
  frame: Frame = { kind: 'top', closer: '', open: -1, close: -1, questions: 0 };
  /** The frame that the latest closing bracket ended. */
  closed: Frame | undefined;
  private readonly outerFrames: Frame[] = [];
  /** How many islands lie around this one. */
  private outerDepth = 0;

  constructor(
    readonly context: ReadContext,
    readonly isFunction: boolean,
    expectedWords: number,
    /** Names that this declaration itself seems to declare, and whether as types. */
    readonly localNames: Map<string, boolean> = new Map(),
  ) {
    this.tokens = context.tokens;
    this.rendering = emptyRendering(expectedWords);
  }

  render({ from, to }: TokenRange): void {
    this.index = from;
    this.end = to;
    while (this.index < to) {
      const token = this.tokens[this.index];
      if (token.kind === 'identifier') {
        const keyword = this.context.keywords.of(token);
        if (keyword) KEYWORD_REWRITES[keyword.role](this, keyword);
        else rewriteName(this);
      } else if (token.kind === 'punctuator') rewritePunctuator(this, token.text);
      else rewriteLiteral(this);
    }
  }

  /** Renders `range` by itself, as `lead ( … )`. */
  island(range: TokenRange, lead: string): Normaliser {
    const inner = new Normaliser(this.context, false, TYPICAL_ISLAND_WORDS, this.localNames);
    inner.outerDepth = this.outerDepth + 1;
    inner.index = inner.end = range.from;
    inner.insert(lead);
    inner.enter('parentheses', ')');
    inner.insert('(');
    inner.render(range);
    inner.insert(inner.leave(')'));
    return inner;
  }

  /** Closes what half-typed code left open, so that the finished part can still be read. */
  closeAll(): void {
    if (this.outerFrames.length > 0) this.context.flaws.push({ at: this.end - 1, reason: 'a bracket is not closed' });
    while (this.outerFrames.length > 0) this.insert(this.leave(this.frame.closer));
  }

  /** Writes `word` for the tokens up to `to`. */
  emit(word: string, to: number = this.index + 1): void {
    const { rendering } = this;
    makeRoom(rendering);
    const at = rendering.count++;
    rendering.words[at] = word;
    rendering.froms[at] = this.index;
    rendering.tos[at] = this.index = Math.min(to, this.end);
  }

  insert(word: string): void {
    this.emit(word, this.index);
  }

  lift(role: Modifier['role'], word: string, to: number = this.index + 1, operand?: TokenRange): void {
    const { count, modifiers } = this.rendering;
    const modifier = { role, word, from: this.index, to: Math.min(to, this.end), operand };
    const known = modifiers[count];
    if (known) known.push(modifier);
    else modifiers[count] = [modifier];
    this.index = to;
  }

  enter(kind: Frame['kind'], closer: string): void {
    checkBracketDepth(this.outerDepth + this.outerFrames.push(this.frame));
    this.frame = { kind, closer, open: this.rendering.count, close: -1, questions: 0 };
  }

  /** Ends the innermost frame, and gives back `next`, which must be the next word. */
  leave(next: string): string {
    const { frame, rendering } = this;
    if (frame.closer === next) {
      frame.close = rendering.count;
      rendering.groups[frame.open] = frame;
    }
    this.closed = frame;
    this.frame = this.outerFrames.pop() ?? frame;
    return next;
  }

  get isInBraces(): boolean {
    return this.frame.closer === '}';
  }

  /** The word written `back` words ago; empty before the first. */
  written(back: number = 1): string {
    const { words, count } = this.rendering;
    return count >= back ? words[count - back] : '';
  }

  /** What was lifted since the last word. */
  get pending(): readonly Modifier[] | undefined {
    return this.rendering.modifiers[this.rendering.count];
  }

  ahead(distance: number = 1): string {
    return this.index + distance < this.end ? this.tokens[this.index + distance].text : '';
  }

  keywordAhead(distance: number = 1): Keyword | undefined {
    const at = this.index + distance;
    return at < this.end ? this.context.keywords.of(this.tokens[at]) : undefined;
  }

  isNameAhead(distance: number = 1): boolean {
    return this.tokens[this.index + distance]?.kind === 'identifier' && this.keywordAhead(distance) === undefined;
  }

  seemsTypeName(at: number): boolean {
    const { text, kind } = this.tokens[at];
    if (kind !== 'identifier') return false;
    const local = this.localNames.size > 0 ? this.localNames.get(text) : undefined;
    return this.settledAt(at) ?? local ?? this.context.isTypedefName(text);
  }

  settledAt(at: number): boolean | undefined {
    const { settled } = this.context;
    return settled.size > 0 ? settled.get(at) : undefined;
  }

  /** Whether a type, rather than an expression, starts at token `at`. */
  startsType(at: number): boolean {
    if (at >= this.tokens.length) return false;
    const keyword = this.context.keywords.of(this.tokens[at]);
    if (keyword) return isSpecifier(keyword) || keyword.role === 'optionalType';
    return this.seemsTypeName(at) || (this.tokens[at + 1]?.text === '*' && this.tokens[at + 2]?.text === ')');
  }
}
