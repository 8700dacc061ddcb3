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
  if (trimmed === '' && isAfterBlank) return { start, end: nextLine(file, end), text: '' };
  return { start, end, text: trimmed.replace(/\n\n+$/, '\n') };
}
