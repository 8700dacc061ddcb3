/** A library that is one header keeps its code under a conditional, which one unit turns on. That part is the owner. */
import { isHeader } from '../environment/language';
import type { RecordFact } from '../facts/facts';
import type { Place } from '../facts/place';
import { FUNCTIONS_BY_FILE } from '../index/lookups';
import { OPENS_CONDITIONAL, type Directive } from '../preprocess/directives';
import type { Extent } from '../preprocess/origin';
import type { Workspace } from '../project/workspace';
import type { Unit } from '../units/unit';
import { extentOfDirective, isIncludeGuard } from './edit/conditionals';
import { holds } from './edit/lines';
import { extentOfPiece } from './edit/written';
import { signatureOf } from './generate/signature';
import { projectPieces } from './units';

export interface Implementation extends Extent {
  /** The last directive of its opening, which may have a guard against being read twice. */
  readonly opening: Directive;
}

/** The part of the record's header that is to get its body. */
export function implementationOf(workspace: Workspace, { place }: RecordFact): Implementation | undefined {
  const found = implementationIn(workspace, place.path);
  return found && found.file.offsetAt(place) < found.start ? found : undefined;
}

export function implementationIn(workspace: Workspace, path: string): Implementation | undefined {
  if (!isHeader(path)) return undefined;
  return workspace.index.derive(implementationIn, path, () => findImplementations(workspace, path)).at(0);
}

/** The conditionals that define most of the external functions which are declared before them, outermost first. */
function findImplementations({ index, sources }: Workspace, path: string): Implementation[] {
  const functions = index.find(FUNCTIONS_BY_FILE, path).filter(({ isStatic }) => !isStatic);
  if (!functions.some(({ isDefinition }) => isDefinition)) return [];
  const file = sources.get(path);
  const code = functions.filter(
    (one) => one.isDefinition && !signatureOf(file, one)?.lead.some(({ text }) => /inline/i.test(text)),
  );
  const definesMost = ({ start, end }: Extent): boolean => {
    const offsetOf = ({ place }: (typeof functions)[number]): number => file.offsetAt(place);
    const declared = new Set(functions.filter((one) => offsetOf(one) < start).map(({ name }) => name));
    const inside = code.filter((one) => declared.has(one.name) && start < offsetOf(one) && offsetOf(one) < end);
    return 2 * new Set(inside.map(({ name }) => name)).size > declared.size;
  };
  const found = [...file.directives.values()].flatMap((opening) => {
    const { word, nextBranch } = opening;
    if (!OPENS_CONDITIONAL.has(word) || nextBranch?.word !== 'endif') return [];
    const extent = { ...extentOfDirective(file, opening), end: extentOfDirective(file, nextBranch).start };
    return definesMost(extent) ? { ...extent, opening } : [];
  });
  const guard = found.findLast(({ opening }) => isIncludeGuard(file, opening));
  return found.map((one) => (guard ? { ...one, opening: file.directives.get(guard.opening.end) ?? one.opening } : one));
}

/** Whether the body is in such a part already. */
export function isImplemented(workspace: Workspace, { place }: RecordFact): boolean {
  return holdsPlace(implementationIn(workspace, place.path), place);
}

export function holdsPlace(part: Implementation | undefined, place: Place): boolean {
  if (part?.file.path !== place.path) return false;
  const start = part.file.offsetAt(place);
  return part.start < start && start < part.end;
}

/** Whether this is a unit that turns it on. */
export function compiles(unit: Unit, part: Implementation): boolean {
  return projectPieces(unit).some((piece) => piece.head !== undefined && holds(part, extentOfPiece(piece)));
}
