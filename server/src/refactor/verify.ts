import { isCSource } from '../config/language';
import type { Place } from '../facts/place';
import type { Extent } from '../preprocess/origin';
import type { Unit } from '../project/unit';
import type { Checked } from '../semantic/model';
import { resolved } from '../types/queries';
import type { Type } from '../types/type';
import { draftPool } from './draft';
import type { FileEdit } from './edit/changes';
import { extentOfPiece } from './edit/written';
import { placeIn, type Job } from './job';
import { checkedOf, projectPieces } from './units';

interface Fault {
  readonly what: string;
  readonly place: Place;
}

interface Span {
  readonly start: number;
  readonly end: number;
}

const draftOf = draftPool();

/** The last line of defence: types the edited code, and blocks the job on any fault that was not there before. */
export function verify(job: Job, files: readonly FileEdit[]): void {
  const { workspace, subject, survey } = job;
  const draft = draftOf(workspace);
  draft.setTexts(new Map(files.map(({ path, after }) => [path, after])));
  const readerOf = (path: string): Unit | undefined =>
    survey.units.find(({ main }) => main.path === path) ??
    survey.units.find((unit) => unit !== job.sourceUnit && unit.reads(path)) ??
    [...survey.units, job.sourceUnit, subject.unit].find((unit) => unit.reads(path));
  const known = new Set<string>();
  for (const { path, replacements } of files) {
    const unit = readerOf(path);
    for (const { what } of unit ? faultsIn(unit, path, replacements) : []) known.add(what);
  }
  for (const file of files) {
    const { path, before } = file;
    if (before && !workspace.isOwnFile(path))
      job.block({ file: before, start: 0, end: 0 }, 'it is outside the project');
    const reader = readerOf(path);
    const main = reader?.main.path ?? (isCSource(path) ? path : job.source.path);
    const unit = draft.read(main, (reader ?? subject.unit).flags);
    for (const { what, place } of faultsIn(unit, path, spansAfter(file))) {
      if (known.has(what)) continue;
      const edited = files.find((one) => one.path === place.path);
      job.block(
        edited ? (edited.before ? placeBefore(edited, place) : subject.fact.place) : place,
        `afterwards ${what}`,
      );
    }
  }
}

function spansAfter({ replacements }: FileEdit): Span[] {
  let shift = 0;
  return replacements.map(({ start, end, text }) => {
    const span = { start: start + shift, end: start + shift + text.length };
    shift += text.length - (end - start);
    return span;
  });
}

/** The line of the present file that corresponds to one of the edited file. */
function placeBefore({ before, replacements }: FileEdit, place: Place): Place {
  let shift = 0;
  let line = place.line;
  for (const { start, end, text } of replacements) {
    const [first, last] = [start, end].map((offset) => before?.positionAt(offset).line ?? 1);
    if (first + shift > place.line) break;
    shift += text.split('\n').length - 1 - (last - first);
    line = Math.max(first, place.line - shift);
  }
  return { path: place.path, line, column: 1, endLine: line, endColumn: 1 };
}

/** In the declarations that were edited, and in those that use an edited macro. */
function faultsIn(unit: Unit, path: string, spans: readonly Span[]): Fault[] {
  const isEdited = ({ file, start, end }: Extent): boolean =>
    file.path === path && spans.some((span) => span.start <= end && start <= span.end);
  const touched = projectPieces(unit).filter(
    (piece) =>
      (piece.file.path === path && isEdited(extentOfPiece(piece))) ||
      piece.tokens.some((token) => token.expansion && isEdited(token)),
  );
  return touched.flatMap((piece) => faultsOf(checkedOf(unit, piece)));
}

function faultsOf(checked: Checked): Fault[] {
  const { tokens } = checked.piece;
  const at = (index: number, what: string): Fault => ({
    what,
    place: placeIn(checked, { from: index, to: index + 1 }),
  });
  const undeclared = [
    ...checked.expressions
      .filter(({ node, entity, type }) => node.kind === 'name' && !entity && type.kind === 'unknown')
      .map(({ node }) => node.from),
    ...checked.typeMentions.filter(({ type }) => type.kind === 'unknown').map(({ to }) => to - 1),
    ...checked.typeMentions
      .filter(({ type }) => type.kind === 'enum' && lacksEnumerators(checked, type))
      .map(({ to }) => to - 1),
  ];
  return [
    ...checked.flaws.map((flaw) => at(flaw.at, 'this code would not be understood')),
    ...undeclared.map((index) => at(index, `\`${tokens[index].text}\` would not be declared here`)),
    ...checked.unresolvedMembers.map((index) => at(index, `\`${tokens[index].text}\` would not be a known member`)),
    ...checked.bodyUses
      .filter(({ definition }) => definition === undefined)
      .map(({ from, type }) => at(from, `this code would lack the body of \`${type.keyword} ${type.tag}\``)),
  ];
}

function lacksEnumerators(checked: Checked, type: Type): boolean {
  const complete = resolved(checked.completed(type));
  return complete.kind === 'enum' && complete.definition === undefined;
}
