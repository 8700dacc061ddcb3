import { applyLineDirective, expandBuiltin, includeRequestOf, type BuiltinContext } from './builtin-macros';
import { decideBranch, noteError } from './conditionals';
import { CONTINUES_CONDITIONAL, OPENS_CONDITIONAL, endifOf, operandsOf, type Directive } from './directives';
import { Expander, type ExpanderInput } from './expander';
import { Guesses, UNMODELLED_PRAGMAS } from './guesses';
import { lex } from './lexer';
import { LimitError, MAX_FILE_TOKENS } from './limits';
import { guessedMacro, macroOf } from './macro';
import type { MacroTable } from './macro-table';
import { applyLayoutPragma, currentPack, isMsStructOn, popMacro, pushMacro } from './pragmas';
import { endsInBrace } from './relex';
import { emptySegment, type IncludeRequest, type Segment, type SegmentContent } from './segment';
import type { SourceFile } from './source-file';
import {
  FROM_COUNTER,
  UNDER_MS_STRUCT,
  copyOf,
  guessing,
  nestingOf,
  spell,
  synthesised,
  type Expansion,
  type Token,
  type TokenRange,
} from './token';
import type { TokenList } from './token-list';

export interface SegmentStart {
  readonly file: SourceFile;
  readonly at: number;
  readonly counter: number;
  readonly expandedBefore: number;
  exists(request: IncludeRequest): boolean;
}

/** Preprocesses a file from `start` to the end of that segment, changing `macros` as it goes. */
export function readSegment(start: SegmentStart, macros: MacroTable): Segment {
  const segment = emptySegment(start.file, start.at, start.expandedBefore);
  macros.record(segment, () => new SegmentReader(start, macros, segment).read());
  segment.isGuardedOut =
    start.at === 0 && segment.inactive.length === 1 && isGuardedPart(segment.inactive[0], start.file);
  return segment;
}

function isGuardedPart({ from, to }: TokenRange, { directives, written }: SourceFile): boolean {
  const [guard, definition, last] = [0, from, to].map((at) => directives.get(at));
  if (guard?.end !== from || definition?.word !== 'define' || last?.end !== written.length) return false;
  const defined = operandsOf(definition, written)[0]?.text;
  return operandsOf(guard, written).some(({ text }) => text === defined);
}

class SegmentReader implements ExpanderInput, BuiltinContext {
  private readonly file: SourceFile;
  private readonly tokens: TokenList;
  private readonly expander: Expander;
  private index: number;
  private isInDirective = false;
  private lastRead: Token | undefined;
  private emittedBeforeLastRead = 0;
  private readonly guesses: Guesses;
  /** Among the first `counted` tokens that were emitted. */
  private openBrackets = 0;
  private counted = 0;

  constructor(
    private readonly start: SegmentStart,
    readonly macros: MacroTable,
    private readonly content: SegmentContent,
  ) {
    this.file = start.file;
    this.tokens = start.file.written;
    this.index = start.at;
    this.expander = new Expander(macros, this, start.expandedBefore);
    this.guesses = new Guesses(start.file, macros);
  }

  read(): void {
    this.guesses.resume();
    if (this.tokens.length >= MAX_FILE_TOKENS) {
      return this.unreadable(this.tokens.at(0), `the file is longer than the limit of ${MAX_FILE_TOKENS} tokens`);
    }
    for (;;) {
      try {
        for (let token = this.next(); token; token = this.next()) this.emit(token);
        this.content.resumeAt = this.index;
        this.content.expandedAfter = this.expander.producedInAll;
        this.content.hasGuesses = this.guesses.wereMade;
        return;
      } catch (error) {
        if (!(error instanceof LimitError)) throw error;
        this.expander.abandon();
        if (!this.isInDirective) this.content.tokens.length = this.emittedBeforeLastRead;
        this.isInDirective = false;
        this.unreadable(this.lastRead ?? this.tokens.at(this.index - 1), error.message);
      }
    }
  }

  private next(): Token | undefined {
    if (this.expander.isIdle && this.guesses.areOver && this.content.include === undefined) this.emitPlainTokens();
    return this.content.isInterrupted ? undefined : this.expander.next();
  }

  /** Most tokens are no macro and no directive, and need not pass through the expander. */
  private emitPlainTokens(): void {
    const { tokens, macros } = this;
    const emitted = this.content.tokens;
    let { index } = this;
    for (; index < tokens.length; index++) {
      // Only in an open file can a directive start a stretch.
      if (!this.file.isOpen && tokens.textAt(index) === '#') break;
      const token = tokens.at(index);
      const { name, text } = token;
      if (token.offset === 0 && (this.content.isInterrupted = this.isBetweenDeclarations())) break;
      if (name ? macros.get(name) !== undefined : text === '#') break;
      emitted.push(text === '{' || text === '}' ? this.withLayoutPragmas(token) : token);
    }
    this.index = index;
  }

  /** Asked at the start of each stretch. */
  private isBetweenDeclarations(): boolean {
    const { tokens } = this.content;
    if (!endsInBrace(tokens, tokens.length)) return false;
    for (; this.counted < tokens.length; this.counted++) this.openBrackets += nestingOf(tokens[this.counted]);
    return this.openBrackets <= 0;
  }

  nextInFile(): Token | undefined {
    while (this.index < this.tokens.length && this.content.include === undefined) {
      const directive = this.tokens.textAt(this.index) === '#' ? this.file.directives.get(this.index) : undefined;
      if (directive) {
        this.execute(directive);
        continue;
      }
      const token = this.tokens.at(this.index++);
      this.lastRead = token;
      this.emittedBeforeLastRead = this.content.tokens.length;
      return this.guesses.marked(token, this.index - 1);
    }
    return undefined;
  }

  parenthesisFollows(): boolean {
    return this.content.include === undefined && this.tokens.textAt(this.index) === '(';
  }

  expandBuiltin(name: Token, expander: Expander): Token | undefined {
    this.content.usesLine ||= name.text === '__LINE__';
    return expandBuiltin(name, expander, this);
  }

  used(expansion: Expansion): void {
    if (expansion.name.expansion === undefined && !this.isInDirective) this.content.macroUses.push(expansion);
  }

  quoted(tokens: readonly Token[]): void {
    for (const token of tokens) if (token.expansion === undefined) this.content.quotedTokens.push(token);
  }

  problem(token: Token, message: string): void {
    this.content.problems.push({ token, message });
  }

  nextCounter(): number {
    return this.start.counter + this.content.counterUses++;
  }

  hasInclude(request: IncludeRequest): boolean {
    const exists = this.start.exists(request);
    this.content.probes.push({ request, exists });
    return exists;
  }

  pragmaText(text: string): void {
    this.pragma(lex(this.tokens.at(this.index - 1).stretch, text).tokens.all);
  }

  pragma([word, ...operands]: readonly Token[]): void {
    const macroName = operands[1]?.text.slice(1, -1);
    if (word?.text === 'once') this.content.saysOnce = true;
    else if (word?.text === 'push_macro' && macroName) pushMacro(macroName, this.macros);
    else if (word?.text === 'pop_macro' && macroName) popMacro(macroName, this.macros);
    else if (word && UNMODELLED_PRAGMAS.has(word.text)) this.guesses.notePragma(word.text, operands);
    else if (word) applyLayoutPragma(word.text, operands, this.macros, (tokens) => this.expander.expandAll(tokens));
  }

  private emit(token: Token): void {
    if (token.flags & FROM_COUNTER) this.content.counterStart = this.start.counter;
    this.content.tokens.push(token.text === '{' || token.text === '}' ? this.withLayoutPragmas(token) : token);
  }

  private withLayoutPragmas(brace: Token): Token {
    const pack = currentPack(this.macros);
    const guess = this.guesses.aboutPacking;
    const style = brace.text === '{' && isMsStructOn(this.macros) ? UNDER_MS_STRUCT : 0;
    if (pack === undefined && guess === undefined && !style) return brace;
    const marked = copyOf(brace, brace.flags | style);
    marked.pack = pack;
    return guessing(marked, guess);
  }

  /** Leaves a token that no grammar accepts, so that the declaration around it counts as not understood. */
  private unreadable(token: Token, message: string): void {
    this.problem(token, message);
    this.content.tokens.push(synthesised({ kind: 'other', text: message }, token, 0, undefined));
  }

  private execute(directive: Directive): void {
    this.index = directive.end;
    this.isInDirective = true;
    if (OPENS_CONDITIONAL.has(directive.word)) this.chooseBranch(directive);
    else if (CONTINUES_CONDITIONAL.has(directive.word)) this.skip(directive, endifOf(directive));
    else if (directive.word === 'define') this.define(directive);
    else if (directive.word !== 'endif') this.executeOther(directive, operandsOf(directive, this.tokens));
    this.isInDirective = false;
  }

  private executeOther(directive: Directive, operands: readonly Token[]): void {
    const first = this.tokens.at(directive.at);
    switch (directive.word) {
      case 'undef':
        if (operands[0]?.name) this.macros.set(operands[0].name, undefined);
        return;
      case 'include':
      case 'include_next':
      case 'import':
        return this.include(directive, operands);
      case 'pragma':
        return operands[0]?.text.toLowerCase() === 'asm' ? this.skipAssembly() : this.pragma(operands);
      case 'line':
        return applyLineDirective(this.file, directive, this.expander.expandAll(operands));
      case 'asm':
        return this.skipAssembly();
      case 'error':
        noteError(this.macros);
        return this.problem(first, `#error ${spell(operands)}`);
      case 'embed':
        return this.unreadable(first, 'the data of `#embed` is not read');
    }
  }

  /** `#asm` and `#pragma asm` of the 8-bit compilers. */
  private skipAssembly(): void {
    for (let at = this.index; at < this.tokens.length; at++) {
      const end = this.file.directives.get(at)?.end;
      if (end !== undefined && this.tokens.at(end - 1).text.toLowerCase() === 'endasm') return void (this.index = end);
    }
  }

  private define(directive: Directive): void {
    const macro = macroOf(directive, this.file);
    if (macro?.name.name === undefined)
      return this.problem(this.tokens.at(directive.at), 'this `#define` is malformed');
    const guess = this.guesses.at(directive.at);
    this.macros.set(macro.name.name, guess ? guessedMacro(macro, guess) : macro);
  }

  private include(directive: Directive, operands: readonly Token[]): void {
    const request = includeRequestOf(operands, directive.word === 'include_next', this.expander);
    const { name, isAngled, isNext } = request ?? { name: spell(operands), isAngled: false, isNext: false };
    this.guesses.suspend(this.index);
    this.content.include = {
      name,
      isAngled,
      isNext,
      isImport: directive.word === 'import',
      first: this.tokens.at(directive.at),
      last: this.tokens.at(directive.end - 1),
    };
  }

  private chooseBranch(first: Directive): void {
    for (let branch: Directive | undefined = first; branch; branch = branch.nextBranch) {
      if (branch.word === 'else' || branch.word === 'endif' || this.holds(branch)) return;
      this.skip(branch, branch.nextBranch);
    }
  }

  private holds(branch: Directive): boolean {
    const { holds, guess, problem, tokens } = decideBranch(branch, this.file, this.macros, this.expander);
    if (problem) this.problem(this.tokens.at(branch.at), problem);
    if (tokens.some((token) => token.flags & FROM_COUNTER)) this.content.counterStart = this.start.counter;
    if (guess) this.guesses.begin(branch, guess);
    return holds;
  }

  private skip(from: Directive, to: Directive | undefined): void {
    this.content.inactive.push({ from: from.end, to: to?.at ?? this.tokens.length });
    this.index = to?.end ?? this.tokens.length;
  }
}
