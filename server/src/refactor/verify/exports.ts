import { isExportMark } from '../generate/decoration';
import type { Job } from '../job';
import type { Piece } from '../../syntax/piece';
import type { Unit } from '../../units/unit';
import { projectPieces } from '../units';

const headsOf = (unit: Unit): Piece[] => projectPieces(unit).map((piece) => piece.head ?? piece);
const namesIn = (pieces: readonly Piece[]): Set<string> => new Set(pieces.flatMap(({ declares }) => declares.names));

export function markedForExport(unit: Unit): Set<string> {
  return namesIn(headsOf(unit).filter(({ tokens }) => tokens.some(isExportMark)));
}

/** The new functions that a shared library would keep to itself, though it exports their relatives. */
export function unexportedIn({ exports }: Job, unit: Unit): string[] {
  if (exports === undefined || !unit.reads(exports.header)) return [];
  const [declared, exported] = [namesIn(headsOf(unit)), markedForExport(unit)];
  return exports.siblings.some((name) => exported.has(name))
    ? exports.added.map(({ name }) => name).filter((name) => declared.has(name) && !exported.has(name))
    : [];
}
