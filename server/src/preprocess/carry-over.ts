/** Moves what an edit left alone from one version of an open file to the next. */
import type { Directive } from './directives';
import type { Splice } from './relex';
import type { Segment } from './segment';
import type { SourceFile } from './source-file';
import { spell } from './token';

/** A changed directive can change how any other line is read, and `#line` counts lines. */
export function keepsDirectives(old: SourceFile, { from, to, indexShift }: Splice, file: SourceFile): boolean {
  const [before, after] = [old, file].map(({ directives }) => [...directives.values()]);
  const textOf = ({ tokens }: SourceFile, { at, end }: Directive): string => spell(tokens.slice(at + 1, end));
  const isSame = (directive: Directive, next: Directive): boolean => {
    if (directive.at < from || directive.at >= to)
      return next.at === directive.at + (directive.at < from ? 0 : indexShift);
    return textOf(old, directive) === textOf(file, next);
  };
  return before.length === after.length && before.every((one, at) => one.word !== 'line' && isSame(one, after[at]));
}

export function carryOver(old: SourceFile, splice: Splice, file: SourceFile): void {
  const { from, to, indexShift, changesLines, lexed } = splice;
  const shift = file.text.length - old.text.length;
  for (const at of lexed.stretchStarts) {
    const { stretch } = lexed.tokens.at(at);
    const isAfter = at >= to + indexShift;
    if (stretch.file === old) stretch.moveTo(file, stretch.start + (isAfter ? shift : 0), isAfter && changesLines);
  }
  for (const { at, macro } of old.directives.values()) {
    if (at < from || at >= to) (file.directives.get(at < from ? at : at + indexShift) as Directive).macro = macro;
  }
  for (const variants of old.segments.values()) {
    const kept = variants.filter((segment) => survives(segment, splice));
    for (const segment of kept) moveSegment(segment, file, segment.startAt < from ? 0 : indexShift);
    if (kept.length > 0) file.segments.set(kept[0].startAt, kept);
  }
}

/** The facts of a file's first segment, and those of an `#include`, also depend on the text around them. */
function survives(segment: Segment, { from, to, changesLines }: Splice): boolean {
  const { startAt, resumeAt, include, hasGuesses, usesLine } = segment;
  if (startAt === 0 || startAt === resumeAt || include || hasGuesses) return false;
  return resumeAt <= from || (startAt >= to && !(usesLine && changesLines));
}

function moveSegment(segment: Segment, file: SourceFile, indexShift: number): void {
  segment.file = file;
  segment.startAt += indexShift;
  segment.resumeAt += indexShift;
  segment.inactive.forEach(
    ({ from, to }, at) => (segment.inactive[at] = { from: from + indexShift, to: to + indexShift }),
  );
}
