import type { SourceFile } from './source-file';
import { SYNTHESISED, type Token, type TokenRange } from './token';

/** A part of a file's text, as offsets. A token is one too, with getters that spreading would lose. */
export interface Extent {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
}

/** The token that the user wrote to get this one: itself, or the name of the outermost macro. */
export function siteOf(token: Token): Token {
  let site = token;
  while (site.expansion) site = site.expansion.name;
  return site;
}

/** The text that produced `token`: itself, or the whole macro use. */
export function extentOfToken(token: Token): Extent {
  if (token.expansion === undefined) return token;
  const { name, last } = token.expansion;
  const head = extentOfToken(name);
  if (last === name || last.expansion === name.expansion) {
    return name.expansion || last.file !== head.file
      ? head
      : { file: head.file, start: head.start, end: Math.max(head.end, last.end) };
  }
  const tail = last.expansion ? siteOf(last) : last;
  return tail.file === head.file && tail.end > head.end ? { file: head.file, start: head.start, end: tail.end } : head;
}

/** The text that produced a range of tokens. It may hold more than them, where they are part of an expansion. */
export function extentOf(tokens: readonly Token[], { from, to }: TokenRange): Extent {
  const first = extentOfToken(tokens[from]);
  const last = extentOfToken(tokens[Math.max(from, to - 1)]);
  if (last.file !== first.file) return { file: first.file, start: first.start, end: first.end };
  return { file: first.file, start: Math.min(first.start, last.start), end: Math.max(first.end, last.end) };
}

/** The text that stands for exactly these tokens, so that editing it edits them and nothing else. */
export function editableExtentOf(tokens: readonly Token[], range: TokenRange): Extent | undefined {
  const extent = extentOf(tokens, range);
  const lies = (token: Token): boolean => {
    const { file, start, end } = extentOfToken(token);
    return file === extent.file && start >= extent.start && end <= extent.end;
  };
  if (!tokens.slice(range.from, range.to).every(lies)) return undefined;
  const neighbours = [tokens[range.from - 1], tokens[range.to]];
  return neighbours.some((token) => token !== undefined && lies(token)) ? undefined : extent;
}

/** True when the token's own text stands in the file, outside any macro body. */
export function isWrittenInPlace(token: Token): boolean {
  return token.expansion === undefined && !(token.flags & SYNTHESISED);
}

export function comesThrough(macroName: string, token: Token): boolean {
  for (let use = token.expansion; use; use = use.name.expansion) if (use.name.text === macroName) return true;
  return false;
}

/** The macros that `token` came through, innermost first. */
export function macroNamesOf(token: Token): string[] {
  const names: string[] = [];
  for (let use = token.expansion; use; use = use.name.expansion) names.push(use.name.text);
  return names;
}
