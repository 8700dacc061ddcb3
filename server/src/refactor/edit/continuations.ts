/** Lines that are lined up under a bracket follow it when an edit moves it. */
import { isSourceOrHeader } from '../../environment/language';
import { SourceFile } from '../../preprocess/source-file';
import { closerOf } from '../../preprocess/token';
import { editBetween, editedFile, type FileEdit, type Replacement } from './changes';
import { lineStart, nextLine, widthOf } from './lines';

const TAB_WIDTH = 8;

interface Bracket {
  /** Of what follows it. */
  readonly column: number;
  /** How many lines later it closes. */
  readonly span: number;
}

export function withContinuations(edit: FileEdit): FileEdit {
  const { path, before } = edit;
  if (before === undefined || !isSourceOrHeader(path)) return edit;
  const after = new SourceFile(path, edit.after);
  const shifts = new Map<number, Replacement>();
  const growthAt = (line: number): number => {
    const shift = shifts.get(line);
    return shift ? shift.text.length - (shift.end - shift.start) : 0;
  };
  for (const [oldLine, newLine] of editedLines(before, after, edit.replacements)) {
    // A setter adds a bracket in front, so the two lines agree from the innermost on.
    const [olds, news] = [openAtEnd(before, oldLine), openAtEnd(after, newLine)];
    for (const [depth, old] of olds.entries()) {
      const growth = (news.at(depth)?.column ?? 0) + growthAt(newLine) - old.column;
      if (news.at(depth)?.span !== old.span || growth === 0) continue;
      for (let count = 0, line = nextLine(after, newLine); count < old.span; count++, line = nextLine(after, line)) {
        const [indent, spaces] = /^(?:[ \t]*\t)?( *)/.exec(after.text.slice(line, nextLine(after, line))) as string[];
        const end = line + indent.length;
        if (widthOf(indent, TAB_WIDTH) === old.column && spaces !== '' && spaces.length + growth >= 0)
          shifts.set(line, { start: end - spaces.length, end, text: ' '.repeat(spaces.length + growth) });
      }
    }
  }
  const sorted = [...shifts.values()].sort((a, b) => a.start - b.start);
  return sorted.length === 0 ? edit : editBetween(path, before, editedFile(after, sorted).after);
}

/** The starts of the lines that are edited and not added or removed: as they were, and as they are. */
function editedLines(before: SourceFile, after: SourceFile, replacements: readonly Replacement[]): Map<number, number> {
  const lines = new Map<number, number>();
  let shift = 0;
  for (const { start, end, text } of replacements) {
    const keepsLines = text.split('\n').length === before.text.slice(start, end).split('\n').length;
    let [oldLine, newLine] = [lineStart(before, start), lineStart(after, start + shift)];
    for (; keepsLines && oldLine < end; oldLine = nextLine(before, oldLine), newLine = nextLine(after, newLine))
      lines.set(oldLine, newLine);
    shift += text.length - (end - start);
  }
  return lines;
}

/** The brackets of a line that it leaves open, innermost first. */
function openAtEnd(file: SourceFile, line: number): Bracket[] {
  const first = file.tokenIndexAt(line);
  const tokens = file.tokens.slice(first, file.tokenIndexAt(nextLine(file, line)));
  const brackets = tokens.flatMap(({ text, end }, index) => {
    const close = text === '(' ? file.tokens.at(closerOf(file.tokens, first + index)) : undefined;
    const span = close ? file.lineAt(close.start) - file.lineAt(line) : 0;
    return span > 0 ? { column: widthOf(file.text.slice(line, end), TAB_WIDTH), span } : [];
  });
  return brackets.reverse();
}
