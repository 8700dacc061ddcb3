/** Names that a unit defines twice, or declares in ways that disagree. */
import { basename } from '../../environment/paths';
import type { Macro } from '../../preprocess/macro';
import { siteOf } from '../../preprocess/origin';
import { spell, type Token } from '../../preprocess/token';
import { areCompatible } from '../../semantic/compatible';
import type { Checked, Entity } from '../../semantic/model';
import type { Piece } from '../../syntax/piece';
import type { Unit } from '../../units/unit';
import { addTo } from '../../units/workspace-files';
import { checkedOf } from '../units';

export interface Conflict {
  readonly name: string;
  readonly what: string;
  /** The project's side of it. */
  readonly token: Token;
}

interface Declarer {
  readonly piece: Piece;
  readonly isSystem: boolean;
}

/** Among the declarations of `names`, and among all macros. */
export function conflictsIn(unit: Unit, names: ReadonlySet<string>): Conflict[] {
  const [ordinary, tags] = [new Map<string, Declarer[]>(), new Map<string, Declarer[]>()];
  unit.preprocessed.segments.forEach(({ isSystem }, index) => {
    for (const piece of unit.runs[index].pieces) {
      for (const name of piece.declares.names) if (names.has(name)) addTo(ordinary, name, { piece, isSystem });
      for (const tag of piece.declares.tags) if (names.has(tag)) addTo(tags, tag, { piece, isSystem });
    }
  });
  const among = (table: typeof tags, clash: (name: string, first: Piece, second: Piece) => boolean): Conflict[] =>
    [...table].flatMap(([name, all]) =>
      all.slice(1).flatMap((second, at) => {
        const first = all[at];
        if ((first.isSystem && second.isSystem) || !clash(name, first.piece, second.piece)) return [];
        const [own, other] = second.isSystem ? [first, second] : [second, first];
        const what =
          own.piece === other.piece
            ? `\`${name}\` would be defined twice, since nothing guards this file against a second \`#include\``
            : `\`${name}\` would conflict with its declaration in ${basename(other.piece.path)}`;
        return [{ name, what, token: siteOf(own.piece.tokens[0]) }];
      }),
    );
  return [
    ...among(tags, (name) => !name.includes(' ')),
    ...among(ordinary, (name, first, second) => disagree(unit, name, first, second)),
    ...redefinedMacros(unit),
  ];
}

function disagree(unit: Unit, name: string, first: Piece, second: Piece): boolean {
  const [a, b] = [first, second].map((piece) => declarationOf(checkedOf(unit, piece), name));
  if (a === undefined || b === undefined) return false;
  const { kind } = a.entity;
  // Before C11 not even a typedef may be repeated.
  if (kind !== b.entity.kind || kind === 'typedef' || kind === 'enumerator' || (a.hasBody && b.hasBody)) return true;
  const changesLinkage = b.entity.storage === 'static' && a.entity.storage !== 'static';
  return changesLinkage || areCompatible(a.entity.type, b.entity.type, unit.language.abi) === false;
}

function declarationOf(checked: Checked, name: string): { entity: Entity; hasBody: boolean } | undefined {
  const declared = checked.declared.find(({ entity }) => entity.name === name && entity.scope === 'file');
  const entity = declared?.entity ?? checked.lookUp(name);
  if (!entity || entity.kind === 'unreadable' || (!declared && entity.origin.piece !== checked.piece)) return undefined;
  return { entity, hasBody: checked.item?.kind === 'function' || declared?.item?.initializer !== undefined };
}

function redefinedMacros({ preprocessed }: Unit): Conflict[] {
  const conflicts: Conflict[] = [];
  const defined = new Map<number, Macro | undefined>();
  const own = new Set<Macro>();
  for (const { segment, isSystem } of preprocessed.segments)
    segment.writes.macros.forEach((macro, at) => {
      const earlier = defined.get(segment.writes.ids[at]);
      defined.set(segment.writes.ids[at], macro);
      if (macro && !isSystem && !macro.name.file.path.startsWith('<')) own.add(macro);
      const blamed = macro && earlier && [macro, earlier].find((one) => own.has(one));
      if (blamed && spell(macro.body) !== spell(earlier.body))
        conflicts.push({
          name: `#${macro.name.text}`,
          what: `the macro \`${macro.name.text}\` would be defined twice`,
          token: blamed.name,
        });
    });
  return conflicts;
}
