/*
 * Macro expansion. Each expansion is pushed on a stack of token lists and read again from there, together with
 * whatever follows it. While its list is on the stack a macro is disabled, and its name is painted when met, so that
 * it never expands. Arguments are expanded by themselves first, unless `#` or `##` applies to them.
 */
import { LimitError, MAX_ARGUMENT_NESTING, MAX_EXPANSION_TOKENS, MAX_TOTAL_EXPANSION_TOKENS } from './limits';
import type { Macro } from './macro';
import type { MacroTable } from './macro-table';
import { substitute, type SubstitutionContext } from './substitute';
import { AFTER_SPACE, FIRST_COLUMN, PAINTED, copyOf, guessing, spaced, type Expansion, type Token } from './token';

/** Where tokens come from once no expansion is pending, and who hears about macro uses. */
export interface ExpanderInput {
  nextInFile(): Token | undefined;
  parenthesisFollows(): boolean;
  /** The value of `__LINE__` and the like. Undefined drops the token. */
  expandBuiltin(name: Token, expander: Expander): Token | undefined;
  used(expansion: Expansion): void;
  quoted(tokens: readonly Token[]): void;
  problem(token: Token, message: string): void;
}

interface Pending {
  readonly tokens: readonly Token[];
  index: number;
  readonly macro: Macro | undefined;
  /** Reading stops at its end, as it does for an argument or a directive. */
  readonly isSealed: boolean;
}

let serials = 0;

export class Expander implements SubstitutionContext {
  private stack: Pending[] = [];
  private serial = ++serials;
  private nesting = 0;
  private produced = 0;
  /** A macro that expands to nothing leaves its space to the next token, which `#` can see. */
  private leftoverSpace = 0;
  /** It leaves its `guess` too, since it might have been an attribute. */
  private leftoverGuess: string | undefined;

  constructor(
    private readonly macros: MacroTable,
    private readonly input: ExpanderInput,
    public producedInAll: number,
  ) {}

  get isInArgument(): boolean {
    return this.nesting > 0;
  }

  /** Whether the next token of the file would come through as it is. */
  get isIdle(): boolean {
    return this.top() === undefined && this.leftoverSpace === 0 && this.leftoverGuess === undefined;
  }

  next(): Token | undefined {
    for (;;) {
      const token = this.nextUnexpanded();
      if (token?.name === undefined || token.flags & PAINTED) return token;
      const macro = this.macros.get(token.name);
      if (macro === undefined) return token;
      if (macro.isBuiltin) {
        const value = this.input.expandBuiltin(token, this);
        if (value) return value;
      } else if (this.isDisabled(macro)) return copyOf(token, token.flags | PAINTED);
      else if (!this.expand(macro, token)) return token;
    }
  }

  nextUnexpanded(): Token | undefined {
    const pending = this.top();
    if (pending === undefined && this.nesting === 0) this.produced = 0;
    if (pending && pending.index === pending.tokens.length) return undefined;
    const token = pending ? pending.tokens[pending.index++] : this.input.nextInFile();
    if (this.leftoverSpace === 0 && this.leftoverGuess === undefined) return token;
    const heir = token && guessing(copyOf(token, token.flags | this.leftoverSpace), this.leftoverGuess);
    this.leftoverSpace = 0;
    this.leftoverGuess = undefined;
    return heir;
  }

  parenthesisFollows(): boolean {
    const pending = this.top();
    return pending ? pending.tokens[pending.index]?.text === '(' : this.input.parenthesisFollows();
  }

  /** Expands `tokens` by themselves. `read` takes the place of `next`, for operators such as `defined`. */
  expandAll(tokens: readonly Token[], read: () => Token | undefined = () => this.next()): Token[] {
    if (++this.nesting > MAX_ARGUMENT_NESTING) {
      throw new LimitError(`macro arguments nest deeper than the limit of ${MAX_ARGUMENT_NESTING}`);
    }
    this.stack.push({ tokens, index: 0, macro: undefined, isSealed: true });
    const result: Token[] = [];
    for (let token = read(); token; token = read()) result.push(token);
    this.stack.pop();
    this.nesting--;
    this.leftoverSpace = 0;
    return result;
  }

  /** Forgets the expansion under way, after it passed a limit. */
  abandon(): void {
    this.stack = [];
    this.serial = ++serials;
    this.nesting = 0;
  }

  private top(): Pending | undefined {
    while (this.stack.length > 0) {
      const pending = this.stack[this.stack.length - 1];
      if (pending.isSealed || pending.index < pending.tokens.length) return pending;
      this.stack.pop();
      if (pending.macro) pending.macro.disabledIn = 0;
    }
    return undefined;
  }

  private isDisabled(macro: Macro): boolean {
    return macro.disabledIn === this.serial;
  }

  private expand(macro: Macro, name: Token): boolean {
    let call: Call | undefined = { args: [], last: name };
    if (macro.parameters) call = this.parenthesisFollows() ? this.readCall(macro, name) : undefined;
    if (call === undefined) return false;
    const expansion: Expansion = { macro, name, last: call.last };
    this.input.used(expansion);
    const tokens = substitute(expansion, call.args, this);
    if (tokens.length === 0) {
      this.leftoverSpace = name.flags & AFTER_SPACE;
      this.leftoverGuess = macro.guess;
    } else {
      tokens[0] = spaced(tokens[0], name.flags & AFTER_SPACE);
      this.stack.push({ tokens, index: 0, macro, isSealed: false });
      macro.disabledIn = this.serial;
    }
    return true;
  }

  expandArgument(tokens: readonly Token[]): readonly Token[] {
    if (this.leftoverGuess !== undefined) return this.expandAll(tokens);
    for (const { name } of tokens) if (name && this.macros.get(name)) return this.expandAll(tokens);
    return tokens;
  }

  quoted(tokens: readonly Token[]): void {
    this.input.quoted(tokens);
  }

  grow(count: number, name: Token): void {
    this.produced += count;
    if ((this.producedInAll += count) > MAX_TOTAL_EXPANSION_TOKENS) {
      throw new LimitError(`the file's macros expand to more than the limit of ${MAX_TOTAL_EXPANSION_TOKENS} tokens`);
    }
    if (this.produced <= MAX_EXPANSION_TOKENS) return;
    throw new LimitError(`\`${name.text}\` expands to more than the limit of ${MAX_EXPANSION_TOKENS} tokens`);
  }

  /** A call that is unfinished or has the wrong number of arguments is put back unexpanded, so later code survives. */
  private readCall(macro: Macro, name: Token): Call | undefined {
    const { tokens, isClosed } = this.readParenthesised();
    const args = isClosed ? splitArguments(tokens, macro) : undefined;
    if (args) return { args, last: tokens[tokens.length - 1] };
    const fault = isClosed ? 'has the wrong number of arguments' : 'is not closed';
    this.input.problem(name, `the call of macro \`${name.text}\` ${fault}`);
    this.grow(tokens.length, name);
    this.stack.push({ tokens, index: 0, macro: undefined, isSealed: false });
    return undefined;
  }

  private readParenthesised(): { tokens: Token[]; isClosed: boolean } {
    const tokens: Token[] = [];
    let parentheses = 0;
    let braces = 0;
    const produced = this.produced;
    for (let token = this.nextUnexpanded(); token; token = this.nextUnexpanded()) {
      tokens.push(this.paintedIfDisabled(token));
      if (token.text === '(') parentheses++;
      else if (token.text === ')' && --parentheses === 0) break;
      else if (token.text === '{') braces++;
      else if (token.text === '}' && --braces < 0 && token.flags & FIRST_COLUMN) break;
    }
    this.produced = produced;
    return { tokens, isClosed: parentheses === 0 };
  }

  private paintedIfDisabled(token: Token): Token {
    const macro = token.name && this.stack.length > 0 ? this.macros.get(token.name) : undefined;
    return macro && this.isDisabled(macro) ? copyOf(token, token.flags | PAINTED) : token;
  }
}

interface Call {
  /** One short when the variadic argument was left out. */
  readonly args: Token[][];
  readonly last: Token;
}

function splitArguments(call: readonly Token[], macro: Macro): Token[][] | undefined {
  const expected = macro.parameters?.length ?? 0;
  if (call.length === 2 && expected === (macro.isVariadic ? 1 : 0)) return [];
  const args: Token[][] = [];
  let depth = 0;
  let start = 1;
  for (let index = 1; index < call.length - 1; index++) {
    const { text } = call[index];
    if (text === '(') depth++;
    else if (text === ')') depth--;
    else if (text === ',' && depth === 0 && !(macro.isVariadic && args.length + 1 === expected)) {
      args.push(call.slice(start, index));
      start = index + 1;
    }
  }
  args.push(call.slice(start, -1));
  return args.length === expected || (macro.isVariadic && args.length === expected - 1) ? args : undefined;
}
