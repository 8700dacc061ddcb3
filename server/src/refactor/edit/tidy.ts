import type { SourceFile } from '../../preprocess/source-file';
import type { Replacement } from './changes';
import { followsBlankLine, lineStart, nextLine, precedesBlankLine } from './lines';

/** Joins edits that touch, since editors disagree about their order, and leaves one blank line where two would meet. */
export function tidied(file: SourceFile, replacements: readonly Replacement[]): Replacement[] {
  const result: Replacement[] = [];
  replacements.forEach((next, index) => {
    const last = result.at(-1)?.end === next.start ? result.pop() : undefined;
    const joined = last ? { start: last.start, end: next.end, text: concatenated(last.text, next.text) } : next;
    const tidy = replacements[index + 1]?.start === joined.end ? joined : withoutSpareLines(file, joined);
    result.push({ start: Math.max(tidy.start, result.at(-1)?.end ?? 0), end: tidy.end, text: tidy.text });
  });
  return result;
}

function concatenated(first: string, second: string): string {
  return /\n\r?\n$/.test(first) ? first + second.replace(/^\n+/, '') : first + second;
}

function withoutSpareLines(file: SourceFile, { start, end, text }: Replacement): Replacement {
  const isLineStart = (offset: number): boolean => offset === lineStart(file, offset);
  const isAfterBlank = isLineStart(start) && followsBlankLine(file, start);
  const isBeforeBlank = (isLineStart(end) || end === file.text.length) && precedesBlankLine(file, end);
  const trimmed = isAfterBlank ? text.replace(/^\n+/, '') : text;
  const endsBlock = end === file.text.length || file.text[end] === '}';
  if (trimmed === '' && isAfterBlank && start > 0 && endsBlock)
    return { start: lineStart(file, start - 1), end, text: '' };
  if (!isBeforeBlank) return { start, end, text: trimmed };
  const opensBlock = /\{\s*$/.test(file.text.slice(lineStart(file, Math.max(start - 1, 0)), start));
  if (trimmed === '' && (isAfterBlank || opensBlock)) return { start, end: nextLine(file, end), text: '' };
  return { start, end, text: trimmed.replace(/\n\n+$/, '\n') };
}

/** Keeps the backslashes of a macro in their column, as far as its lines have room. */
export function realigned(file: SourceFile, replacements: readonly Replacement[]): Replacement[] {
  const result: Replacement[] = [];
  let growth = 0;
  replacements.forEach((replacement, index) => {
    const { start, end, text } = replacement;
    const lineEnd = nextLine(file, end);
    const isInLine = !text.includes('\n') && lineStart(file, end) <= start;
    growth = isInLine ? growth + text.length - (end - start) : 0;
    result.push(replacement);
    if (replacements[index + 1]?.start < lineEnd) return;
    const padding = growth === 0 ? null : /(?<=\S) {2,}(?=\\\r?\n)/.exec(file.text.slice(end, lineEnd));
    const from = end + (padding?.index ?? 0);
    if (padding)
      result.push({
        start: from,
        end: from + padding[0].length,
        text: ' '.repeat(Math.max(1, padding[0].length - growth)),
      });
    growth = 0;
  });
  return result;
}
