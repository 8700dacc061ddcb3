import type { Piece } from '../../syntax/piece';
import type { Unit } from '../../units/unit';
import { checkedOf, projectPieces } from '../units';

/** What goes wrong when one more unit of a program reads a header's definition. */
export function faultsOfSecondCopy(unit: Unit, piece: Piece): string[] {
  const isUsed = (name: string): boolean =>
    projectPieces(unit).some(
      (other) => !other.declares.names.includes(name) && other.tokens.some(({ text }) => text === name),
    );
  return checkedOf(unit, piece).declared.flatMap(({ entity, isDefinition, specifiers }) => {
    const { name, scope, kind, storage } = entity;
    if (!isDefinition || scope !== 'file' || specifiers.qualifiers.includes('inline')) return [];
    if (!storage && /^(object|function)$/.test(kind)) return `\`${name}\` would be defined twice`;
    const isExcused = piece.head?.tokens.some(({ text }) => /^_*(maybe_)?unused_*$/.test(text));
    const drawsWarning = storage === 'static' && kind === 'function' && !isExcused && !isUsed(name);
    return drawsWarning ? `\`${name}\` would be a static function that nothing calls` : [];
  });
}
