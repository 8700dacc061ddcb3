/** Breaks the lines that a refactor makes too long for the project's format. */
import { isSourceOrHeader } from '../../environment/language';
import { SourceFile } from '../../preprocess/source-file';
import { AFTER_SPACE, type Token } from '../../preprocess/token';
import type { Workspace } from '../../project/workspace';
import { isPlainName } from '../../syntax/decorations';
import { formatOf } from '../generate/format-files';
import { commonest } from '../generate/signature';
import { editBetween, editedFile, type FileEdit, type Replacement } from './changes';
import { directiveAround, extentOfDirective } from './conditionals';
import { nextLine, sliceOf, widthOf } from './lines';
import { CLOSERS, OPENERS } from './written';

interface Break {
  /** The offset of the token that starts the next line. */
  readonly at: number;
  /** The offsets of the brackets that are open there. */
  readonly open: readonly number[];
  readonly isAfterOpener: boolean;
  /** It parts operands that read as one, such as those of `==`. */
  readonly isTight: boolean;
}

const BREAKS_AFTER = /^(,|&&|\|\||[-+*|&^?:]|[-+|&=!<>]?=)$/;

export function withShortLines(workspace: Workspace, edit: FileEdit): FileEdit {
  const { lineLength = habitualLength(edit.before), tabWidth = 8, indent = '    ' } = formatOf(workspace, edit.path);
  if (lineLength === Infinity || !isSourceOrHeader(edit.path) || isGeneratedText(edit.after)) return edit;
  const after = new SourceFile(edit.path, edit.after);
  const wrapper = new Wrapper(lineLength, tabWidth, indent);
  const macroWrapper = new Wrapper(lineLength - ' \\'.length, tabWidth, indent);
  const old = new Set(edit.before?.text.split(/\r?\n/));
  const breaks: Replacement[] = [];
  for (let start = 0; start < after.text.length; start = nextLine(after, start)) {
    const line = after.text.slice(start, nextLine(after, start)).replace(/\r?\n$/, '');
    const first = after.tokenIndexAt(start);
    if (wrapper.fits(line) || old.has(line)) continue;
    const directive = directiveAround(after, first);
    if (directive && directive.word !== 'define') continue;
    const tokens = after.tokens.slice(first, after.tokenIndexAt(start + line.length));
    // A comment at the end may run over.
    const code = line.slice(0, (tokens.at(-1)?.end ?? start) - start);
    const text = (directive ? macroWrapper : wrapper).wrap(code, breaksAmong(tokens, start));
    if (text === code) continue;
    if (!directive) breaks.push({ start, end: start + code.length, text });
    else {
      const continued = withBackslashes(
        text + line.slice(code.length),
        sliceOf(extentOfDirective(after, directive)),
        tabWidth,
      );
      breaks.push({ start, end: start + line.length, text: continued });
    }
  }
  return breaks.length === 0 ? edit : editBetween(edit.path, edit.before, editedFile(after, breaks).after);
}

/** Continues the lines that one of a macro's was broken into, in the column that its other lines use. */
function withBackslashes(text: string, macro: string, tabWidth: number): string {
  const padded = macro.split(/\r?\n/).filter((line) => /(\s\s|\t)\\$/.test(line));
  const column = commonest(padded.map((line) => widthOf(line, tabWidth) - 1)) ?? 0;
  const continued = (code: string): string => `${code}${' '.repeat(Math.max(1, column - widthOf(code, tabWidth)))}\\`;
  const lines = text.split('\n');
  const last = lines.pop() ?? '';
  return [...lines.map(continued), last.endsWith('\\') ? continued(last.slice(0, -1).trimEnd()) : last].join('\n');
}

const USUAL_LENGTHS = [80, 100, 120];

/** The limit that a file's own lines press against, if they do. */
function habitualLength(file: SourceFile | undefined): number {
  const widths = (file?.text.split(/\r?\n/) ?? []).map((line) => widthOf(line, 8));
  const count = (from: number, to: number): number => widths.filter((width) => width > from && width <= to).length;
  return USUAL_LENGTHS.find((limit) => count(limit - 10, limit) >= 3 + count(limit, Infinity) * 8) ?? Infinity;
}

function isGeneratedText(text: string): boolean {
  return /^#\s*line\b/m.test(text);
}

function breaksAmong(tokens: readonly Token[], lineStart: number): Break[] {
  const open: number[] = [];
  return tokens.slice(0, -1).flatMap(({ text, start, flags }, index) => {
    if (OPENERS.has(text)) open.push(start - lineStart);
    else if (CLOSERS.has(text)) open.pop();
    const next = tokens[index + 1];
    const isSpaced = (next.flags & AFTER_SPACE) !== 0 && (text === ',' || (flags & AFTER_SPACE) !== 0);
    const isAfterOpener = text === '(' && next.text !== ')' && isPlainName(tokens[index - 1]);
    return isAfterOpener || (isSpaced && BREAKS_AFTER.test(text))
      ? [{ at: next.start - lineStart, open: [...open], isAfterOpener, isTight: /^([-+*]|[=!<>]=)$/.test(text) }]
      : [];
  });
}

class Wrapper {
  constructor(
    private readonly limit: number,
    private readonly tabWidth: number,
    private readonly indent: string,
  ) {}

  fits(line: string): boolean {
    return this.widthOf(line) <= this.limit;
  }

  /** Breaks in the outermost brackets that it can, and lines the rest up with them where that leaves room. */
  wrap(line: string, breaks: readonly Break[]): string {
    const margin = /^\s*/.exec(line)?.[0] ?? '';
    const hanging = margin + (margin.endsWith('\t') ? '\t' : this.indent.length === 2 ? '    ' : this.indent);
    const columns = new Map<number, number>();
    const lines: string[] = [];
    let [lead, from] = ['', 0];
    while (!this.fits(lead + line.slice(from))) {
      const later = breaks.filter(({ at }) => at > from);
      const fitting = later.filter(({ at }) => this.fits(lead + line.slice(from, at).trimEnd()));
      const cost = ({ open, isAfterOpener, isTight }: Break): number =>
        open.length + (isAfterOpener ? 1.5 : isTight ? 0.5 : 0);
      const chosen = fitting.toSorted((a, b) => cost(a) - cost(b) || b.at - a.at).at(0) ?? later.at(0);
      if (chosen === undefined) break;
      for (const at of chosen.open) if (at >= from) columns.set(at, this.widthOf(lead + line.slice(from, at + 1)));
      lines.push(lead + line.slice(from, chosen.at).trimEnd());
      const column = chosen.isAfterOpener ? undefined : columns.get(chosen.open.at(-1) ?? -1);
      const aligned = this.padding(margin, column ?? 0);
      const operandEnd = later.find(({ at, open }) => at > chosen.at && open.length <= chosen.open.length)?.at;
      lead =
        column !== undefined && this.fits(aligned + line.slice(chosen.at, operandEnd).trimEnd()) ? aligned : hanging;
      if (chosen.isAfterOpener) columns.set(chosen.open.at(-1) ?? -1, this.widthOf(lead));
      from = chosen.at;
    }
    return [...lines, lead + line.slice(from)].join('\n');
  }

  private padding(margin: string, column: number): string {
    if (!margin.includes('\t')) return ' '.repeat(column);
    return '\t'.repeat(Math.floor(column / this.tabWidth)) + ' '.repeat(column % this.tabWidth);
  }

  private widthOf(text: string): number {
    return widthOf(text, this.tabWidth);
  }
}
