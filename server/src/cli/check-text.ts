import { eastAsianWidth } from 'get-east-asian-width';
import picocolors from 'picocolors';
import type { Place, ReportedFinding } from './check-report';

type Colours = ReturnType<typeof picocolors.createColors>;
type Paint = (text: string) => string;

/** A longer line is cut on either side of the finding. */
const CONTEXT = 80;
const GUTTER = 6;
const TAB = 4;

/** Follows the conventions of `NO_COLOR` and `FORCE_COLOR`; an explicit choice wins over both. */
export function coloursFor(when: string): Colours {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isWanted = FORCE_COLOR ? FORCE_COLOR !== '0' : process.stdout.isTTY === true && TERM !== 'dumb';
  return picocolors.createColors(when === 'auto' ? isWanted && !NO_COLOR : when === 'always');
}

export function formatFinding(finding: ReportedFinding, colours: Colours): string {
  const { bold, dim, red, yellow, blue, cyan } = colours;
  const paint = { error: red, warning: yellow, info: blue, hint: cyan }[finding.severity];
  const severity = bold(paint(`${finding.severity}:`));
  const indent = ' '.repeat(GUTTER);
  const lines = [
    `${bold(positionOf(finding))} ${severity} ${printable(finding.message)} ${dim(`[${finding.rule}]`)}`,
    ...excerpt(finding, paint, dim),
    ...finding.related.map((place) => `${indent}${dim('=')} ${positionOf(place)} ${printable(place.message)}`),
    ...finding.fixes.map(({ title }) => `${indent}${dim('=')} fix: ${printable(title)}`),
  ];
  return `${lines.join('\n')}\n`;
}

function positionOf({ file, line, column }: Place): string {
  return `${printable(file)}:${line}:${column}:`;
}

function excerpt({ lineText, line, column, endLine, endColumn }: ReportedFinding, paint: Paint, dim: Paint): string[] {
  const start = column - 1;
  const end = Math.min(endLine === line ? endColumn - 1 : lineText.length, start + CONTEXT);
  const before = (start > CONTEXT ? '…' : '') + lineText.slice(Math.max(0, start - CONTEXT), start);
  const after = lineText.slice(end, end + CONTEXT) + (lineText.length > end + CONTEXT ? '…' : '');
  const [left, marked, right] = [before, lineText.slice(start, end), after].map(printable);
  const number = String(line).padStart(GUTTER - 1);
  const underline = '^'.padEnd(widthOf(marked), '~');
  return [
    `${dim(`${number} |`)} ${left}${marked}${right}`.trimEnd(),
    `${dim(`${' '.repeat(number.length)} |`)} ${' '.repeat(widthOf(left))}${paint(underline)}`,
  ];
}

/** Source text must not drive the terminal or reorder what it shows. */
export function printable(text: string): string {
  return text.replaceAll('\t', ' '.repeat(TAB)).replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '\ufffd');
}

function widthOf(text: string): number {
  const spacing = [...text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '')];
  return spacing.reduce((width, character) => width + eastAsianWidth(character.codePointAt(0) ?? 0), 0);
}
