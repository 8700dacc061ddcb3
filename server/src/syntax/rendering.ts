import { SYNTHESISED, type Token, type TokenRange } from '../preprocess/token';
import type { Keywords, Role } from './keywords';

/** Something that is kept from the grammar, and that lowering finds again beside the word that follows it. */
export interface Modifier extends TokenRange {
  readonly role: Role | 'fixedType';
  readonly word: string;
  /** What stands between its parentheses or brackets. */
  readonly operand?: TokenRange;
}

/** Tokens rewritten as words that tree-sitter's grammar reads the right way. */
export interface Rendering {
  readonly words: string[];
  /** The tokens that each word stands for; none, for a word that was put in. */
  readonly froms: number[];
  readonly tos: number[];
  /** By the index of the word after them. */
  readonly modifiers: Map<number, Modifier[]>;
  /** For the opening brace of each compound statement, the index of its closing one. */
  readonly blocks: Map<number, number>;
}

export interface Flaw {
  readonly at: number;
  readonly reason: string;
}

export interface ReadContext {
  readonly tokens: readonly Token[];
  readonly keywords: Keywords;
  /** A guess from the file's scope. The checker, which knows block scopes too, corrects it through `settled`. */
  isTypedefName(name: string): boolean;
  /** Token indexes that are known to be a type (true) or a value (false). */
  readonly settled: ReadonlyMap<number, boolean>;
  /** Collects what could not be read, while the rest of the declaration could. */
  readonly flaws: Flaw[];
}

export class NotUnderstood extends Error {
  constructor(readonly at: number) {
    super('not understood');
  }
}

export function flawAt(tokens: readonly Token[], index: number): Flaw {
  const at = Math.min(index, tokens.length - 1);
  const unread = tokens.find((token) => token.kind === 'other' && token.flags & SYNTHESISED);
  return { at, reason: unread?.text ?? `syntax error near \`${tokens[at].text.slice(0, 40)}\`` };
}
