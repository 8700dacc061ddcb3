import type { Segment } from '../preprocess/segment';
import type { Checked } from '../semantic/model';
import type { Piece } from '../syntax/piece';
import type { Origin } from '../types/type';

/** The files that declare the names, enums and record bodies which a declaration uses. */
export function filesUsedBy({ byKind, typeMentions, bodyUses }: Checked): string[] {
  const paths: string[] = [];
  const note = (origin: Origin | undefined): void => {
    if (origin && !paths.includes((origin.piece as Piece).path)) paths.push((origin.piece as Piece).path);
  };
  for (const { entity } of byKind.name) if (entity?.scope === 'file') note(entity.origin);
  for (const { type } of typeMentions)
    note(type.kind === 'typedef' ? type.origin : type.kind === 'enum' ? type.definition?.origin : undefined);
  for (const { definition } of bodyUses) note(definition?.origin);
  return paths;
}

export function dependenciesOf(segment: Segment, observed: readonly { dependsOn: readonly string[] }[]): string[] {
  const paths = new Set<string>();
  for (const { dependsOn } of observed) for (const path of dependsOn) paths.add(path);
  for (const macro of segment.reads.macros) if (macro) paths.add(macro.name.file.path);
  paths.delete(segment.file.path);
  return [...paths].sort();
}
