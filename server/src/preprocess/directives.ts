import type { Macro } from './macro';
import type { SourceFile } from './source-file';
import { STARTS_LINE, type Token } from './token';
import type { TokenList } from './token-list';

/** One `#` line. Positions are token indexes in its file. */
export interface Directive {
  /** `define`, `if`, …; empty for a lone `#`. */
  readonly word: string;
  readonly at: number;
  readonly end: number;
  /** For a branch of a conditional: the following `#elif`, `#else` or `#endif`, if the file has it. */
  nextBranch: Directive | undefined;
  /** For a `#define`, once it has been read. */
  macro: Macro | undefined;
}

export const OPENS_CONDITIONAL: ReadonlySet<string> = new Set(['if', 'ifdef', 'ifndef']);
export const CONTINUES_CONDITIONAL: ReadonlySet<string> = new Set(['elif', 'elifdef', 'elifndef', 'else']);

export function isDirectiveStart(token: Token): boolean {
  return (token.flags & STARTS_LINE) !== 0 && token.text === '#';
}

/** Linking branches here means that reading needs no stack of conditionals, and can resume at any token. */
export function findDirectives(tokens: TokenList, starts: readonly number[]): Map<number, Directive> {
  const directives = new Map<number, Directive>();
  const openBranches: Directive[] = [];
  for (const at of starts) {
    let end = at + 1;
    while (end < tokens.length && !(tokens.flagsAt(end) & STARTS_LINE)) end++;
    const word = end > at + 1 ? (tokens.textAt(at + 1) as string) : '';
    const directive: Directive = { word, at, end, nextBranch: undefined, macro: undefined };
    directives.set(at, directive);
    const continues = CONTINUES_CONDITIONAL.has(word);
    const previous = continues || word === 'endif' ? openBranches.pop() : undefined;
    if (previous) previous.nextBranch = directive;
    if (OPENS_CONDITIONAL.has(word) || (continues && previous)) openBranches.push(directive);
  }
  return directives;
}

/** The `#endif` of the conditional that `branch` belongs to. */
export function endifOf(branch: Directive): Directive | undefined {
  let current: Directive | undefined = branch;
  while (current && current.word !== 'endif') current = current.nextBranch;
  return current;
}

export function operandsOf(directive: Directive, tokens: TokenList | readonly Token[]): Token[] {
  return tokens.slice(directive.at + 2, directive.end);
}

/** The operands of `#define X …`, if that comes right after a conditional which tests `X`: a guard, or a default. */
export function definitionTestedBy(branch: Directive, file: SourceFile): Token[] | undefined {
  const next = file.directives.get(branch.end);
  const operands = next?.word === 'define' ? operandsOf(next, file.written) : [];
  return operandsOf(branch, file.written).some(({ text }) => text === operands.at(0)?.text) ? operands : undefined;
}
