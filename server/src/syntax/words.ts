/** Finding the ends of things among a rendering's words. Ranges exclude their `to`. */
import type { Rendering } from './rendering';

/** The index after the word at `at`, or after the whole bracketed group that it opens. */
export function afterGroup({ groups }: Rendering, at: number): number {
  return (groups[at]?.close ?? at) + 1;
}

/** The index of the first `word` outside all brackets, or `to`. */
export function indexOfWord(rendering: Rendering, word: string, from: number, to: number): number {
  let at = from;
  while (at < to && rendering.words[at] !== word) at = afterGroup(rendering, at);
  return Math.min(at, to);
}

export const isLeaf = (word: string): boolean => word === 'x' || word === '0';
export const isSelector = (word: string): boolean => word === '->' || word === '.';

/** The index after the `->a.b` that starts at `from`; `from` itself when there is none. */
export function afterSelections({ words }: Rendering, from: number, to: number): number {
  let at = from;
  while (at + 1 < to && isSelector(words[at]) && words[at + 1] === 'x') at += 2;
  return at;
}

/** The end of a statement that holds no other, unless in a block. */
export function simpleStatementEnd(rendering: Rendering, from: number, to: number): number {
  const { words, groups } = rendering;
  for (let at = from; at < to; at = afterGroup(rendering, at)) {
    if (words[at] === ';') return at + 1;
    if (groups[at]?.kind === 'block' && words[at - 1] !== '(') return afterGroup(rendering, at);
  }
  return to;
}

/** The colon that ends the `case` at `from`, or `to` when it has none. */
export function colonOfCase(rendering: Rendering, from: number, to: number): number {
  const { words } = rendering;
  let questions = 0;
  for (let at = from; at < to && words[at] !== ';'; at = afterGroup(rendering, at)) {
    if (words[at] === '?') questions++;
    else if (words[at] === ':' && questions-- === 0) return at;
  }
  return to;
}
