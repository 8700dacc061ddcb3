import type { Extent } from '../../preprocess/origin';
import type { SourceFile } from '../../preprocess/source-file';

export const sliceOf = ({ file, start, end }: Extent): string => file.text.slice(start, end);

export function holds(outer: Extent, inner: Extent): boolean {
  return outer.file.path === inner.file.path && outer.start <= inner.start && inner.end <= outer.end;
}

export function lineStart({ text }: SourceFile, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The start of the next line, or the end of the file. */
export function nextLine({ text }: SourceFile, offset: number): number {
  return text.indexOf('\n', offset) + 1 || text.length;
}

export function startsLine(file: SourceFile, offset: number): boolean {
  return file.text.slice(lineStart(file, offset), offset).trim() === '';
}

export function indentAt(file: SourceFile, offset: number): string {
  return /^[ \t]*/.exec(file.text.slice(lineStart(file, offset), offset))?.[0] ?? '';
}

/** Past the comments that follow `offset` on its line, and past the line's end unless more code comes first. */
export function afterTrailingComments(file: SourceFile, offset: number): number {
  const nextCode = file.tokens[file.tokenIndexAt(offset)]?.start ?? file.text.length;
  let end = offset;
  for (const comment of file.commentsBetween(offset, nextCode))
    if (comment.start < nextLine(file, end)) end = comment.end;
  return nextLine(file, end) <= nextCode ? nextLine(file, end) : offset;
}

/** The start of the comments directly above `offset`. The one that opens a file is about the file. */
export function beforeLeadingComments(file: SourceFile, offset: number): number {
  const previousCode = file.tokens[file.tokenIndexAt(offset) - 1]?.end ?? 0;
  let start = offset;
  for (const comment of file.commentsBetween(previousCode, offset).reverse()) {
    const isApart = /\n\s*\n/.test(file.text.slice(comment.end, start));
    if (isApart || comment.start === 0 || !startsLine(file, comment.start)) break;
    start = comment.start;
  }
  return startsLine(file, start) ? lineStart(file, start) : start;
}

/** A declaration with its comments, as whole lines where it has them to itself. */
export function withComments({ file, start, end }: Extent): Extent {
  return { file, start: beforeLeadingComments(file, start), end: afterTrailingComments(file, end) };
}

export function followsBlankLine(file: SourceFile, offset: number): boolean {
  return offset === 0 || file.text.slice(lineStart(file, offset - 1), offset).trim() === '';
}

export function precedesBlankLine(file: SourceFile, offset: number): boolean {
  return file.text.slice(offset, nextLine(file, offset)).trim() === '';
}

/** Takes `indent` off every line but the first. */
export function dedented(text: string, indent: string): string {
  return text.replaceAll(`\n${indent}`, '\n');
}

export function wordsIn(text: string): string[] {
  return text.replace(/\/\*[^]*?\*\/|\/\/.*/g, ' ').match(/[A-Za-z_$][\w$]*/g) ?? [];
}

const vocabularies = new WeakMap<SourceFile, ReadonlySet<string>>();

/** Every identifier in a file, in any branch. */
export function vocabularyOf(file: SourceFile): ReadonlySet<string> {
  let words = vocabularies.get(file);
  if (words === undefined) {
    words = new Set(file.tokens.filter(({ kind }) => kind === 'identifier').map(({ text }) => text));
    vocabularies.set(file, words);
  }
  return words;
}

export function widthOf(text: string, tabWidth: number): number {
  let width = 0;
  for (const character of text) width += character === '\t' ? tabWidth - (width % tabWidth) : 1;
  return width;
}
